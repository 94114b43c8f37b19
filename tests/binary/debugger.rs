//! The Debug Adapter Protocol over standard input and output.

use serde_json::{Value, json};

use crate::client::Client;

struct Debugger {
    client: Client,
    seq: u64,
}

const PROGRAM: &str = "/nowhere/a.while";
const CALLS: &str = "def double(n) {
  var twice := n * 2;
  return twice
}
read a;
b := double(a) + 1; c := 0;
while c < 3 do
  c := c + 1;
  print c
od;
print b";

impl Debugger {
    fn new() -> Self {
        let mut debugger = Self {
            client: Client::spawn(&["debug"]),
            seq: 0,
        };
        assert_eq!(
            debugger.ask("initialize", json!({"adapterID": "while"}))["supportsStepBack"],
            true
        );
        debugger.event("initialized");
        debugger
    }

    fn launch(text: &str, mut arguments: Value, breakpoints: Value) -> Self {
        let mut debugger = Self::new();
        (arguments["program"], arguments["unsaved"]) = (json!(PROGRAM), json!({PROGRAM: text}));
        debugger.ask("launch", arguments);
        debugger.ask(
            "setBreakpoints",
            json!({"source": {"path": PROGRAM}, "breakpoints": breakpoints}),
        );
        debugger.ask("configurationDone", json!({}));
        debugger
    }

    fn response(&mut self, command: &str, arguments: Value) -> Value {
        self.seq += 1;
        let seq = self.seq;
        self.client
            .send_body(&json!({"seq": seq, "type": "request", "command": command, "arguments": arguments}).to_string());
        self.client.wait(|message| message["request_seq"] == seq)
    }

    fn ask(&mut self, command: &str, arguments: Value) -> Value {
        let mut response = self.response(command, arguments);
        assert_eq!(response["success"], true, "{response}");
        response["body"].take()
    }

    fn event(&mut self, name: &str) -> Value {
        self.client.wait(|message| message["event"] == name)["body"].take()
    }

    /// The reason of the next stop, and its place.
    fn stop(&mut self) -> String {
        let reason = self.event("stopped")["reason"].take();
        let top = self.ask("stackTrace", json!({"threadId": 1, "levels": 1}))["stackFrames"][0].take();
        format!("{} {}:{}", reason.as_str().unwrap(), top["line"], top["column"])
    }

    fn go(&mut self, command: &str) -> String {
        self.ask(command, json!({"threadId": 1}));
        self.stop()
    }

    fn value(&mut self, expression: &str) -> String {
        let response = self.response("evaluate", json!({"expression": expression, "context": "watch"}));
        response["body"]["result"]
            .as_str()
            .or(response["message"].as_str())
            .unwrap()
            .to_owned()
    }

    fn rows(&mut self, reference: &Value, depth: usize) -> String {
        let mut text = String::new();
        for row in self.ask("variables", json!({"variablesReference": reference}))["variables"]
            .as_array()
            .unwrap()
        {
            text += &format!(
                "{}{} = {}\n",
                "  ".repeat(depth),
                row["name"].as_str().unwrap(),
                row["value"].as_str().unwrap()
            );
            if row["variablesReference"] != 0 && !["IN", "OUT"].contains(&row["name"].as_str().unwrap()) {
                text += &self.rows(&row["variablesReference"], depth + 1);
            }
        }
        text
    }

    fn state(&mut self, frame: usize) -> String {
        let id = self.ask("stackTrace", json!({"threadId": 1}))["stackFrames"][frame]["id"].take();
        let scopes = self.ask("scopes", json!({"frameId": id}))["scopes"].take();
        let describe = |scope: &Value| {
            format!(
                "{}\n{}",
                scope["name"].as_str().unwrap(),
                self.rows(&scope["variablesReference"], 1)
            )
        };
        scopes.as_array().unwrap().iter().map(describe).collect()
    }

    fn printed(&self) -> String {
        let lines = self
            .client
            .backlog
            .iter()
            .filter(|it| it["body"]["category"] == "stdout");
        lines.map(|it| it["body"]["output"].as_str().unwrap()).collect()
    }
}

#[test]
fn steps_go_over_in_out_and_back() {
    let mut debugger = Debugger::launch(CALLS, json!({"input": "4", "stopOnEntry": true}), json!([]));
    assert_eq!(debugger.stop(), "entry 5:1");
    let commands = [
        "next",
        "next",
        "stepBack",
        "stepIn",
        "next",
        "stepOut",
        "next",
        "stepBack",
        "stepBack",
        "reverseContinue",
    ];
    expect_test::expect![
        "step 6:1, step 6:21, step 6:1, step 2:3, step 3:3, step 6:1, step 6:21, step 6:1, step 3:3, entry 5:1"
    ]
    .assert_eq(&commands.map(|command| debugger.go(command)).join(", "));
    assert_eq!(debugger.value("a"), "no value");
    debugger.ask("continue", json!({}));
    assert_eq!(debugger.event("exited")["exitCode"], 0);
    assert_eq!(debugger.printed(), "1\n2\n3\n9\n");
}

#[test]
fn breakpoints_take_columns_and_conditions_in_both_directions() {
    let breakpoints = json!([{"line": 6, "column": 22}, {"line": 9, "condition": "c != 2"}, {"line": 10}]);
    let mut debugger = Debugger::launch(CALLS, json!({"input": [4]}), breakpoints);
    let mut seen = vec![debugger.stop()];
    for command in [
        "continue",
        "continue",
        "continue",
        "reverseContinue",
        "stepBack",
        "reverseContinue",
        "continue",
    ] {
        seen.push(format!("{} c={}", debugger.go(command), debugger.value("c")));
    }
    expect_test::expect!["breakpoint 6:21, breakpoint 9:3 c=1, breakpoint 9:3 c=3, breakpoint 11:1 c=3, breakpoint 9:3 c=3, step 8:3 c=2, breakpoint 9:3 c=1, breakpoint 9:3 c=3"].assert_eq(&seen.join(", "));
    assert_eq!(debugger.printed(), "1\n2\n3\n");
    let wishes = json!([{"line": 8, "condition": "d > 1"}, {"line": 99}, {"line": 1}]);
    let set = debugger.ask(
        "setBreakpoints",
        json!({"source": {"path": PROGRAM}, "breakpoints": wishes}),
    )["breakpoints"]
        .take();
    assert_eq!(
        Vec::from_iter(set.as_array().unwrap().iter().map(|it| &it["verified"])),
        [false, false, true]
    );
}

#[test]
fn each_frame_has_its_values_with_their_facts() {
    let text =
        "proc f(n, p) {\n  var own := n;\n  if n > 0 then f(n - 1, &own) else *p := big * big fi;\n  print own\n}
        A[2] := 7; g := 1; { var g := 2; f(1, &g) }";
    let arguments = json!({"variables": {"big": "12345678901234567890"}, "settings": {"hints": {"analysis": "const"}}});
    let mut debugger = Debugger::launch(text, arguments, json!([{"line": 4}]));
    debugger.stop();
    expect_test::expect![[r#"
        Locals
          n = 0  (dead, from block 3)
          own = 0  (live, from block 1)
          p = &own  (dead, from block 3)
            own = 152415787532388367501905199875019052100  (from block 4)
        Globals
          big = 12345678901234567890  (dead, from the start)
          g = 1  (dead, from block 7)
          g#2 = 2  (dead, from block 8)
        Memory
          A = 1 cell
            A[2] = 7  (from block 6)
        Constant propagation at block 5
          IN = {g=1}
          OUT = {g=1}
        Locals
          n = 1  (dead, from block 9)
          own = 152415787532388367501905199875019052100  (live, from block 4)
          p = &g#2  (dead, from block 9)
            g#2 = 2  (from block 8)
        Globals
          big = 12345678901234567890  (dead, from the start)
          g = 1  (dead, from block 7)
          g#2 = 2  (dead, from block 8)
        Memory
          A = 1 cell
            A[2] = 7  (from block 6)
        Constant propagation at block 3
          IN = {g=1, g#2=2, n=1, own=1}
          OUT = {g=1, n=1}
    "#]]
    .assert_eq(&[debugger.state(0), debugger.state(1)].concat());
    let watches = ["*p > big", "A[1 + 1] - n", "A", "1 / n", "f(1, p)", "own +"].map(|it| debugger.value(it));
    expect_test::expect![[r#"
        1
        7
        1 cell
        division by zero
        this would change the run: a watch cannot call, read or choose
        this is no expression"#]]
    .assert_eq(&watches.join("\n"));
    assert_eq!(
        debugger.ask("evaluate", json!({"expression": "g", "frameId": 1}))["result"],
        "2"
    );
}

#[test]
fn a_failure_stops_with_its_reason_and_can_be_left_backwards() {
    for (text, reason) in [
        ("x := 0;\ny := 1 / x", "division by zero"),
        ("x := 0;\nassert x > 0", "the assertion does not hold"),
    ] {
        let mut debugger = Debugger::launch(text, json!({}), json!([]));
        assert_eq!(debugger.stop(), "exception 2:1");
        assert_eq!(debugger.ask("exceptionInfo", json!({}))["description"], reason);
        assert_eq!(
            [debugger.go("stepBack"), debugger.go("continue")],
            ["step 1:1", "exception 2:1"]
        );
        debugger.ask("continue", json!({}));
        assert_eq!(debugger.event("exited")["exitCode"], 1);
    }
    let mut debugger = Debugger::launch("skip;\nprint x", json!({"stopOnWarning": true}), json!([]));
    assert_eq!(debugger.stop(), "exception 2:1");
    debugger.ask("continue", json!({}));
    debugger.event("terminated");
}

#[test]
fn where_variables_start_at_zero_reading_one_is_no_warning() {
    let text = "// while: starts-at-zero = on\nprint x;\nskip";
    let mut debugger = Debugger::launch(text, json!({"stopOnWarning": true}), json!([{"line": 3}]));
    assert_eq!(debugger.stop(), "breakpoint 3:1");
}

#[test]
fn a_block_that_warns_and_fails_stops_for_both_and_again_after_going_back() {
    let text = "i := 0; while i < 1000 do i := i + 1 od;\nassert x > 0";
    let mut debugger = Debugger::launch(text, json!({"stopOnWarning": true}), json!([]));
    assert_eq!([debugger.stop(), debugger.value("i")], ["exception 2:1", "1000"]);
    assert_eq!(debugger.go("reverseContinue"), "entry 1:1");
    for kind in ["warning", "failure"] {
        assert_eq!(debugger.go("continue"), "exception 2:1");
        assert_eq!(debugger.ask("exceptionInfo", json!({}))["exceptionId"], kind);
    }
}

#[test]
fn a_step_over_a_call_survives_a_question_for_input() {
    let text = "proc f() {\n  read a;\n  print a\n}\ncall f();\nskip";
    let mut debugger = Debugger::launch(text, json!({"asksForInput": true, "stopOnEntry": true}), json!([]));
    assert_eq!(debugger.stop(), "entry 5:1");
    debugger.ask("next", json!({}));
    debugger.event("while/needsInput");
    debugger.ask("while/input", json!({"input": "1"}));
    assert_eq!(debugger.stop(), "step 6:1");
}

#[test]
fn nothing_is_left_out_without_a_word() {
    let text = (0..1_200).map(|n| format!("x{n} := 0; ")).collect::<String>() + "\nskip";
    let breakpoints = json!([{"line": 2, "condition": "1 / x0 = 1"}]);
    let mut debugger = Debugger::launch(&text, json!({"variables": {"y": 1}}), breakpoints);
    assert!(
        debugger.event("output")["output"]
            .to_string()
            .contains("no global variable `y`")
    );
    assert!(
        debugger.event("output")["output"]
            .to_string()
            .contains("division by zero")
    );
    assert_eq!(debugger.stop(), "breakpoint 2:1");
    assert_eq!(debugger.state(0).matches("from block").count(), 1_200);
    assert_eq!(debugger.value("x1) + (2"), "this is no expression");
}

#[test]
fn all_frames_and_cells_can_be_had_at_once_or_in_pages() {
    let text = "proc down(n) {\n  A[n] := n;\n  if n > 0 then down(n - 1) else\n    skip\n}\nread n; down(n)";
    for (depth, listed) in [(1_500, 1_501), (100_005, 100_001)] {
        let mut debugger = Debugger::launch(text, json!({"input": depth}), json!([{"line": 4}]));
        debugger.stop();
        let trace = debugger.ask("stackTrace", json!({"threadId": 1}));
        let frames = trace["stackFrames"].as_array().unwrap();
        assert_eq!(trace["totalFrames"], depth + 2);
        assert_eq!(
            frames[frames.len() - 1]["name"],
            if depth < listed {
                "main"
            } else {
                "… and 7 more frames"
            }
        );
        let page = debugger.ask(
            "stackTrace",
            json!({"threadId": 1, "startFrame": depth + 1, "levels": 20}),
        );
        assert_eq!(page["stackFrames"][0]["name"], "main");

        let array = debugger.ask("evaluate", json!({"expression": "A"}));
        assert_eq!(array["indexedVariables"], depth + 1);
        let mut cells = |mut arguments: Value, list: &Value| {
            arguments["variablesReference"] = list["variablesReference"].clone();
            debugger.ask("variables", arguments)["variables"]
                .as_array()
                .unwrap()
                .clone()
        };
        let last = format!("A[{depth}]");
        assert_eq!(cells(json!({"start": depth, "count": 50}), &array)[0]["name"], last);
        let mut all = cells(json!({}), &array);
        assert_eq!(all.len(), listed);
        if depth > listed {
            assert_eq!(all[listed - 1]["value"], "6 more cells");
            all = cells(json!({}), &all[listed - 1]);
        }
        assert_eq!(all[all.len() - 1]["name"], last);
    }
}

#[test]
fn a_breakpoint_on_a_header_stops_in_each_round() {
    for header in ["for i := 1 to 3 do", "for (i := 1; i <= 3; i++) do", "loop 3 do"] {
        let text = format!("n := 0;\n{header}\n  n++\nod");
        let mut debugger = Debugger::launch(&text, json!({}), json!([{"line": 2}]));
        assert!(debugger.stop().starts_with("breakpoint 2:"));
        for rounds in ["1", "2", "3"] {
            assert!(debugger.go("continue").starts_with("breakpoint 2:"));
            assert_eq!(debugger.value("n"), rounds, "{header}");
        }
    }
}

#[test]
fn a_breakpoint_stays_in_its_procedure() {
    let text = "loop 1 {\n  f()\n}\nproc f() {\n  skip\n}\nproc g() {\n  skip\n}\nprint 1";
    let mut debugger = Debugger::launch(text, json!({"stopOnEntry": true}), json!([]));
    let wanted = json!({"source": {"path": PROGRAM}, "breakpoints": [{"line": 3}, {"line": 4}, {"line": 6}]});
    let set = debugger.ask("setBreakpoints", wanted)["breakpoints"].take();
    assert_eq!([&set[0]["line"], &set[1]["line"], &set[2]["line"]], [10, 5, 6]);
    assert_eq!(set[2]["verified"], false);
}

#[test]
fn an_error_has_a_body_and_a_doubtful_reading_a_note() {
    let mut debugger = Debugger::launch("x := 9; print 0 <= x <= 5", json!({}), json!([]));
    assert!(
        debugger.event("output")["output"]
            .to_string()
            .contains("[ambiguous-operator]")
    );
    let response = debugger.response("goto", json!({}));
    assert!(
        response["success"] == false && response["body"].is_object(),
        "{response}"
    );
}

#[test]
fn input_is_asked_for_when_it_is_needed() {
    let text = "// while: inputs = n\nx := read + read;\nprint x + n";
    let mut debugger = Debugger::launch(text, json!({"asksForInput": true}), json!([]));
    for (variable, input) in [(json!("n"), "100 1"), (Value::Null, "20")] {
        assert_eq!(debugger.event("while/needsInput")["variable"], variable);
        debugger.ask("while/input", json!({"input": input}));
    }
    debugger.event("terminated");
    assert_eq!(debugger.printed(), "121\n");

    let mut debugger = Debugger::launch("read x; print x", json!({}), json!([]));
    assert_eq!(debugger.stop(), "exception 1:1");
    debugger.ask("evaluate", json!({"expression": "input 5", "context": "repl"}));
    assert_eq!([debugger.go("next"), debugger.value("x")], ["step 1:9", "5"]);
}

#[test]
fn a_long_random_run_goes_back_to_the_same_values_and_can_be_paused() {
    let text = "i := 0; s := 0;\nwhile true do\n  i := i + 1; s := s + [0, 9]\nod";
    let breakpoints = json!([{"line": 3, "condition": "i = 5 or i = 70000"}]);
    let mut debugger = Debugger::launch(text, json!({"seed": 7}), breakpoints);
    debugger.stop();
    let early = debugger.value("s");
    debugger.go("continue");
    let late = debugger.value("s");
    for (command, expected) in [("reverseContinue", early), ("continue", late)] {
        debugger.go(command);
        assert_eq!(debugger.value("s"), expected);
    }
    debugger.ask("continue", json!({}));
    assert_eq!(debugger.value("s"), "the program is not stopped");
    assert!(debugger.go("pause").starts_with("pause"));
    assert!(debugger.go("stepBack").starts_with("step"));
}

#[test]
fn bad_messages_and_bad_programs_get_answers() {
    let mut debugger = Debugger::new();
    for body in ["{", "[]", "{\"seq\": 90}", "{\"seq\": 91, \"command\": 3}"] {
        debugger.client.send_body(body);
    }
    let mut refusal = |command, arguments| {
        debugger.response(command, arguments)["message"]
            .as_str()
            .unwrap()
            .to_owned()
    };
    let refusals = [
        refusal("next", json!({})),
        refusal("launch", json!({})),
        refusal(
            "launch",
            json!({"program": "a.while", "unsaved": {"a.while": "skip;\nx := "}}),
        ),
        refusal(
            "launch",
            json!({"program": "a.while", "unsaved": {"a.while": "skip"}, "input": "1 x"}),
        ),
    ];
    expect_test::expect![[r#"
        `next` needs a launched program
        `program` has to name a .while file
        a.while, line 2: expected an expression after `:=`
        the input `x` is not a whole number"#]]
    .assert_eq(&refusals.join("\n"));
    debugger.ask("launch", json!({"program": "examples/tour.while", "stopOnEntry": true}));
    debugger.ask("configurationDone", json!({}));
    debugger.stop();
    for (command, arguments) in [
        ("scopes", json!({"frameId": 9})),
        ("variables", json!(null)),
        ("setBreakpoints", json!(7)),
        ("goto", json!({})),
    ] {
        assert_eq!(debugger.response(command, arguments)["success"], false);
    }
    debugger.ask("disconnect", json!({}));
    assert!(debugger.client.process.wait().unwrap().success());
}
