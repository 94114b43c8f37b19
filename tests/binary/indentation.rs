//! The requests by which editors indent. `syntax::indentation` tests the rules.

use serde_json::json;

use crate::client::{Client, URI, capable, range};

#[test]
fn a_closer_moves_with_what_was_typed_after_it() {
    let mut client = Client::start(capable());
    client.open("// while: spell fertig = od\nwhile a do\n  skip\n  fertig\n  pri");
    let mut outdent = |uri, first, last| {
        let typed = json!([{"first": first, "last": last, "isLastFinished": false}]);
        client.request("while/outdent", json!({"uri": uri, "typed": typed}))
    };
    let deletion = |line| json!({"range": range((line, 0), (line, 2)), "newText": ""});
    assert_eq!(outdent(URI, 1, 4), json!([deletion(3), deletion(4)]));
    assert_eq!(outdent(URI, 1, 3), json!([]));
    assert_eq!(outdent("untitled:closed", 1, 4), json!(null));
}

#[test]
fn a_line_can_open_a_body_and_start_with_a_closer() {
    let mut client = Client::start(capable());
    client.open("if a then\n  skip\nelse\n  skip\nfi");
    for (line, opens, closes) in [
        (0, true, false),
        (1, false, false),
        (2, true, true),
        (4, false, true),
        (9, false, false),
    ] {
        assert_eq!(
            client.request("while/lineRole", json!({"uri": URI, "line": line})),
            json!({"opensBody": opens, "startsWithCloser": closes})
        );
    }
}
