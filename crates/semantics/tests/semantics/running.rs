//! The ways to drive a run agree, and stay within their limits.

use semantics::interpreter::Machine;
use semantics::interpreter::timeline::{Tape, Timeline};
use testkit::{Features, Script, for_each_seed, program, random_text};

#[test]
fn the_history_of_a_long_run_is_bounded() {
    let program = program("i := 0; while true do A[i] := i; i := i + 1 od");
    let tape = std::cell::RefCell::new(Tape::new(Vec::new(), Default::default(), 0));
    let mut world = &tape;
    let mut timeline = Timeline::new(Machine::new(&program, &mut world, u64::MAX), &tape);
    for _ in 0..700_000 {
        timeline.step().unwrap();
    }
    assert!((1 << 20..=base::limits::HISTORY_BYTES).contains(&timeline.history_bytes()));
    timeline.rewind(650_000);
    assert!((1..=650_000).contains(&timeline.time));
}

#[test]
fn the_fast_loop_ends_where_single_steps_do() {
    for_each_seed(100, |rng| {
        let text = random_text(rng, Features::ALL);
        let program = program(&text);
        let seed = rng.u64(..);
        let [fast, traced] = [false, true].map(|is_traced| {
            let mut script = Script::new(seed);
            let mut machine = Machine::new(&program, &mut script, 300);
            machine.most_bits = 256;
            let ending = machine.drive(&[], &program.lasting_globals(), is_traced);
            (
                ending.variables,
                ending.memory,
                ending.steps,
                ending.point,
                ending.failure,
                script.output,
            )
        });
        assert_eq!(fast, traced, "{text}");
    });
}
