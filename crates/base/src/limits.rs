//! Every limit on size and work. Past one comes a message, a safe approximation or another method, never a crash or a
//! partial answer.

pub const FILE_BYTES: usize = 16 << 20;
pub const STATEMENTS: usize = 500_000;
pub const SYNTAX_ERRORS: usize = 10_000;
/// Statements inside one another. A body in braces counts twice: once as a body and once as a group.
pub const NESTING: usize = 500;
/// Operators and parentheses in one expression.
pub const OPERATORS: usize = 2_000;
/// Brackets and unary operators inside one another. A browser decides the size of its stack, and Chromium's ends at about
/// 400 of them inside the deepest statement.
pub const OPERAND_NESTING: usize = if cfg!(target_family = "wasm") { 200 } else { OPERATORS };
pub const NUMBER_DIGITS: usize = 10_000;
/// The size of a `while.toml` or a definition, which the server reads again and again.
pub const CONFIG_BYTES: usize = 64 << 10;

/// After an edit, a smaller file is parsed as a whole, which takes under a millisecond. The fuzzer's texts are all
/// small, and it has to reach the incremental parser too.
pub const REPARSE_BYTES: usize = if cfg!(fuzzing) { 0 } else { 8 << 10 };

/// The stack of every thread that walks a tree: enough for `NESTING` and `OPERATORS` in a debug build.
pub const STACK_BYTES: usize = 32 << 20;

/// The analyses give up on a constant or a bound with more bits.
pub const CONSTANT_BITS: u64 = 4_096;
/// A procedure is analyzed for this many entry states. Further ones are merged.
pub const ENTRY_STATES: usize = 64;
/// A procedure is analyzed for this many call strings. Further ones are merged.
pub const CALL_STRINGS: usize = 4_096;

/// In a program with more thresholds, each loop has only those of its own blocks.
pub const THRESHOLDS: usize = 48;
/// A state that has been widened this often sends its growing bounds to infinity.
pub const THRESHOLD_STEPS: u32 = 64;
/// All states of a procedure do so after this many visits for each of its basic blocks. A short procedure counts as
/// having this many basic blocks.
pub const VISITS_PER_BASIC_BLOCK: usize = 64;
/// How often a state is narrowed, unless the setting `narrowing` says otherwise.
pub const NARROWING_STEPS: u32 = 16;
/// The most that the settings `narrowing` and `widening-delay` take.
pub const CHOSEN_STEPS: u32 = 1_000;
/// An octagon relates the variables in groups of at most this size.
pub const RELATED_VARIABLES: usize = 20;
/// With more variables in sight of one procedure, those that never meet in a block are kept apart.
pub const GROUPED_VARIABLES: usize = 40;

/// The work on polyhedra that the attempts at a proof share: so much for each node, within this range. A unit is about
/// one multiplication.
pub const PROOF_WORK_PER_NODE: usize = 45_000;
pub const PROOF_WORK: std::ops::RangeInclusive<usize> = 3_000_000..=40_000_000;
/// A program with more nodes would need more work than that, so its proofs use only intervals.
pub const PROOF_NODES: usize = 5_000;
/// The steps that all runs may take in the search for a failing run, before the attempts at a proof and after them.
pub const FIRST_SEARCH_STEPS: u64 = 4_000;
pub const SEARCH_STEPS: u64 = 50_000;
/// A run that has needed no input and no choice is the only one to try, and may take this many times more steps.
pub const ONLY_RUN_FACTOR: u64 = 10;

/// The operators and operands of a formula that is decided or simplified, when it is written out.
pub const FORMULA_OPERATORS: usize = 20_000;
/// Its operators inside one another. An evaluation may go twice as deep, through the bodies of functions.
pub const FORMULA_DEPTH: usize = 500;
/// The work on deciding one formula, on evaluating one, and on simplifying one. A unit is about one multiplication.
pub const DECISION_WORK: usize = 2_000_000;
pub const EVALUATION_WORK: usize = 200_000;
pub const SIMPLIFICATION_WORK: usize = 200_000;
/// How often an instance of a quantifier, or the body of a function, may lead to another.
pub const INSTANCE_DEPTH: usize = 12;
/// A product is not multiplied out if it would have more terms, or a higher degree.
pub const POLYNOMIAL_TERMS: usize = 400;
pub const POLYNOMIAL_DEGREE: usize = 16;

/// A verification condition writes out this many paths. Further ones are merged.
pub const PATHS_IN_CONDITION: usize = 8;
/// A larger value is not substituted for its variable, and gets a name instead.
pub const SUBSTITUTED_OPERATORS: usize = 200;
/// The operators in all verification conditions of one procedure.
pub const CONDITION_OPERATORS: usize = 1_000_000;
/// When this many conditions have stayed undecided, the others are not tried.
pub const UNDECIDED_CONDITIONS: usize = 50;
/// The trials to find which of the facts from before a loop one condition needs.
pub const FRAME_TRIALS: usize = 40;
/// The work on finding the invariants of one file. Picking the few that are shown may take half as much again.
pub const INVARIANT_WORK: usize = 4_000_000;
/// None are sought in a procedure whose variables, multiplied by their uses, are more than this.
pub const INVARIANT_SIZE: usize = 100_000;
pub const INVARIANT_DEGREE: usize = 6;
/// The trials to find which facts one step of a proof needs.
pub const INVARIANT_TRIALS: usize = 80;
/// The formulas whose verdicts are remembered from edit to edit, for one document.
pub const REMEMBERED_BYTES: usize = 8 << 20;
/// The time that an SMT solver gets for one formula, and for all those of one version of a file.
pub const SOLVER_SECONDS: u64 = 3;
pub const SOLVER_SECONDS_FOR_FILE: u64 = 15;
/// What a solver may print.
pub const SOLVER_OUTPUT_BYTES: u64 = 4 << 20;

/// A run stops after this many blocks, unless `--max-steps` says otherwise.
pub const RUN_STEPS: u64 = 20_000_000;
pub const RUN_CALL_DEPTH: usize = 4_000_000;
pub const RUN_NUMBER_BITS: u64 = 1 << 18;
/// Roughly how much a run may hold in variables, cells and frames.
pub const RUN_BYTES: usize = 1 << 30;
/// Roughly how much the debugger keeps of earlier states, to go back to them.
pub const HISTORY_BYTES: usize = 64 << 20;
/// How many operations on 64-bit words a run may spend on large numbers, for each step that it is allowed.
pub const RUN_WORK_PER_STEP: u64 = 250;
/// The work that a run may spend on one specification, and on all of them for each step that it is allowed. A unit is
/// about one operator. Past that they are passed over.
pub const RUN_WORK_PER_FORMULA: u64 = 1_000_000;
pub const RUN_FORMULA_WORK_PER_STEP: u64 = 3;

/// The steps of a derivation sequence, or the judgements about statements in a tree, unless `--max-steps` says otherwise.
pub const DERIVATION_STEPS: u64 = 20_000;
pub const DERIVATION_STEPS_IN_EDITOR: u64 = 1_000;
/// The judgements of one derivation, and the words of all its states.
pub const DERIVATION_SIZE: usize = 4_000_000;
/// The statements that its steps make. A step inside n calls makes n.
pub const DERIVED_STATEMENTS: usize = 200_000;
pub const DERIVATION_NUMBER_BITS: u64 = 1 << 14;
/// Symbolic execution lists this many paths, and each has at most this many nodes.
pub const PATHS: usize = 200;
pub const PATH_NODES: usize = 2_000;
/// The work for all paths together, in the units of `DECISION_WORK`.
pub const PATHS_WORK: usize = 20 * DECISION_WORK;
/// The operators in the symbolic value of one variable.
pub const SYMBOLIC_OPERATORS: usize = 300;

/// With more blocks, an editor shows no table or graph, and a hover only the hinted analysis.
pub const BLOCKS_IN_EDITOR: usize = 2_000;
/// The nodes that are solved, and the facts that are written, while summaries settle round by round.
pub const SUMMARY_WORK: usize = 4_000_000;
/// The facts in one printed table or trace.
pub const TABLE_FACTS: usize = 10_000_000;

/// Inlining can double a program at each level of calls, so a pass stops when it has added this much text.
pub const REWRITE_GROWTH_BYTES: usize = 2 << 20;
/// The distinct values that the paths of a program may produce, all points together, when they are joined one by one.
pub const PATH_VALUES: usize = 500_000;
/// The same for the note in a hover, which has to be quick.
pub const PATH_VALUES_IN_HOVER: usize = 2_000;

/// A submission may be this long, or eight times as long as its key.
pub const SUBMISSION_BYTES: usize = 256 << 10;
/// The files in a zip that `grade` is given, and in one that it finds in a folder.
pub const FILES_IN_EXPORT: usize = 20_000;
pub const FILES_IN_SUBMISSION: usize = 100;

/// The operands in one rule of a definition.
pub const RULE_SIZE: usize = 200;
pub const DEFINED_VALUES: usize = 32;
/// The length of a value's condition.
pub const CONDITION_BYTES: usize = 300;
/// The tuples that the rules of a definition may make for one program.
pub const DEFINITION_TUPLES: usize = 1_000_000;
/// The operations on sets that the rules may do for one program.
pub const DEFINITION_WORK: usize = 60_000_000;
/// The same for one rule on the example program that a definition is tried on.
pub const DEFINITION_WORK_IN_EXAMPLES: usize = 500_000;
/// The definitions that the comments of one program can name.
pub const USES: usize = 32;
