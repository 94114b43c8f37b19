//! What the adapter sends. The names are those of the Debug Adapter Protocol, apart from our own that start with `while`.

use serde::Serialize;
use serde_json::Value;

#[derive(Serialize)]
#[serde(tag = "type", rename = "response")]
pub(super) struct Response<'a> {
    pub seq: u64,
    pub request_seq: &'a Value,
    pub command: &'a str,
    pub success: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    pub body: ResponseBody,
}

/// The body of a response. Each variant has the name of its request.
#[derive(Serialize)]
#[serde(untagged, rename_all_fields = "camelCase")]
pub(super) enum ResponseBody {
    Empty {},
    Initialize {
        supports_configuration_done_request: bool,
        supports_conditional_breakpoints: bool,
        supports_breakpoint_locations_request: bool,
        supports_evaluate_for_hovers: bool,
        supports_step_back: bool,
        supports_exception_info_request: bool,
        supports_delayed_stack_trace_loading: bool,
        supports_terminate_request: bool,
        exception_breakpoint_filters: [ExceptionBreakpointsFilter; 1],
    },
    SetBreakpoints {
        breakpoints: Vec<BreakpointStatus>,
    },
    BreakpointLocations {
        breakpoints: Vec<SourceRange>,
    },
    Threads {
        threads: [Thread; 1],
    },
    /// For the requests that step, too.
    Continue {
        all_threads_continued: bool,
    },
    StackTrace {
        stack_frames: Vec<StackFrame>,
        total_frames: usize,
    },
    Scopes {
        scopes: Vec<VariableScope>,
    },
    Variables {
        variables: Vec<VariableRow>,
    },
    Evaluate {
        result: String,
        #[serde(flatten)]
        details: VariableDetails,
    },
    ExceptionInfo {
        exception_id: &'static str,
        description: String,
        break_mode: &'static str,
    },
}

#[derive(Serialize)]
#[serde(tag = "type", rename = "event")]
pub(super) struct EventMessage {
    pub seq: u64,
    #[serde(flatten)]
    pub event: DebugEvent,
}

#[derive(Serialize)]
#[serde(
    tag = "event",
    content = "body",
    rename_all = "camelCase",
    rename_all_fields = "camelCase"
)]
pub(super) enum DebugEvent {
    Initialized {},
    Breakpoint {
        reason: &'static str,
        breakpoint: BreakpointStatus,
    },
    Output {
        category: OutputCategory,
        output: String,
    },
    Stopped {
        reason: StopReason,
        thread_id: u8,
        all_threads_stopped: bool,
        /// The label of the block that runs next.
        while_block: Option<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        text: Option<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        description: Option<String>,
        #[serde(skip_serializing_if = "Option::is_none")]
        hit_breakpoint_ids: Option<Vec<usize>>,
    },
    Exited {
        exit_code: u8,
    },
    Terminated {},
    /// Asks for the value of a variable, or without one for more input.
    #[serde(rename = "while/needsInput")]
    NeedsInput {
        #[serde(skip_serializing_if = "Option::is_none")]
        variable: Option<String>,
    },
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum OutputCategory {
    Console,
    Stdout,
    Stderr,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) enum StopReason {
    Entry,
    Step,
    Breakpoint,
    Pause,
    Exception,
}

#[derive(Serialize)]
pub(super) struct ExceptionBreakpointsFilter {
    pub filter: &'static str,
    pub label: &'static str,
    pub default: bool,
}

#[derive(Serialize)]
pub(super) struct Thread {
    pub id: u8,
    pub name: &'static str,
}

/// The fields by which frames and breakpoints say where they are.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct SourceRange {
    pub line: u32,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub column: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end_line: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub end_column: Option<u32>,
}

/// The protocol's `Breakpoint`: where one that the client asked for has come to lie, or why it cannot.
#[derive(Serialize)]
pub(super) struct BreakpointStatus {
    pub id: usize,
    pub verified: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub message: Option<String>,
    #[serde(flatten)]
    pub range: SourceRange,
}

/// The protocol's `Source`
#[derive(Clone, Serialize)]
pub(super) struct ProgramFile {
    pub name: String,
    pub path: String,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct StackFrame {
    pub id: usize,
    pub name: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub source: Option<ProgramFile>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub presentation_hint: Option<&'static str>,
    #[serde(flatten)]
    pub range: SourceRange,
}

/// The protocol's `Scope`
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct VariableScope {
    pub name: String,
    pub variables_reference: usize,
    pub expensive: bool,
}

/// The protocol's `Variable`
#[derive(Serialize)]
pub(super) struct VariableRow {
    pub value: String,
    #[serde(flatten)]
    pub details: VariableDetails,
}

/// What a variable and the result of `evaluate` have in common.
#[derive(Default, Serialize)]
#[serde(rename_all = "camelCase")]
pub(super) struct VariableDetails {
    #[serde(skip_serializing_if = "Option::is_none")]
    pub name: Option<String>,
    /// 0 if the value does not open into a list.
    pub variables_reference: usize,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub evaluate_name: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub indexed_variables: Option<usize>,
}
