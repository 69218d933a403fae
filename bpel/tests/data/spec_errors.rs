//! A spec that could be misread is refused with its line and cause.

use crate::support::*;
use picert_bpel::process::Process;
use picert_bpel::spec::Spec;

fn process() -> Process {
    let inner = r#"<scope><variables><variable name="inner" type="xs:int"/></variables>
        <while name="Again"><condition>false()</condition><empty/></while></scope>"#;
    let warn = r#"<invoke partnerLink="hall" operation="warn" inputVariable="count"/>"#;
    office(INVITE.to_string() + HOLD + warn + inner).process()
}

const COMPLETE: &str = r#"// Every kind of clause.
final instance.ended && calls <= 1 && m.count == 1;
outcome m: replied ==> len(reply.value) > -1 * request.booking.@id || faulted(bpel:joinFailure);
script { m: client.book(a = -1, name = "a\"b", booking.urgent = true) where request.b > 0; await m; invite(); }
partner hold { called { calls := calls + 1; } reply when endpoint == "" ensures reply.n > 0; fault other; }
var calls: int = 0; /* a counter */
input book { assume request.`name` != "é"; at most 1; }
time prompt; assume started > datetime("2024-01-01T00:00:00Z");
invariant known: defined($inner) ==> $inner % 2 == 0; loop Again: if $flag then true else $i < 1_000;
"#;

#[test]
fn mistakes_are_named() {
    let process = process();
    for (spec, cause) in [
        ("outcome bok: replied;", "receives no operation `bok`; it receives `client.book`, `client.invite`"),
        ("outcome invite: true;", "is one-way"),
        ("outcome book: reply.valeu == \"\";", "no part `valeu`; it has `value`"),
        ("outcome book: request.booking.seat == 1;", "no child `seat`; it has `rebate`, `seats`, `urgent`"),
        ("outcome book: request.booking == 1;", "has parts or children"),
        ("outcome book: reply.value == 1;", "expected a string, but this is an integer"),
        ("outcome book: request.a;", "expected a boolean"),
        ("outcome book: faulted(soldout);", "knows no fault `soldout`"),
        ("outcome book: faulted(x:soldOut);", "does not bind the prefix `x`"),
        ("outcome book: request.a = 1;", "write `==`"),
        ("outcome book: 0 < request.a < 2;", "cannot be chained"),
        ("outcome book: request.a < 1.5;", "numbers are integers"),
        ("outcome book: $inner == 1;", "belongs to an inner scope"),
        ("final replied;", "no request is at hand"),
        ("final i == 1;", "the process's variable is `$i`"),
        ("final invite.request.party.guest == \"\";", "repeated elements and wildcards are not interpreted"),
        ("final true", "expected `;`"),
        ("final \"open;", "not closed"),
        ("// \u{202E} final false;", "changes how the text is shown"),
        ("input book { assume $i > 0; }", "only a claim can mention"),
        ("input book { assume reply.value == \"\"; }", "not known in this clause"),
        ("assume request.a > 0;", "stands in an `input` or `partner` block"),
        ("script { book(a = 2147483648); }", "not valid for the field's type"),
        ("script { book(a = 1, a = 2); }", "has a value already"),
        ("script { m: book(); m: book(); }", "declared twice"),
        ("script { await m; m: book(); }", "the label of an earlier message"),
        ("script { invite(); } outcome book: false;", "claims nothing"),
        ("partner book { reply; }", "invokes no operation `book`"),
        ("partner hold { }", "has no answer"),
        ("partner hold { fault ful; }", "declares no fault `ful`; it declares `full`"),
        ("partner hold { reply when reply.n > 0; }", "not known in this clause"),
        ("partner hold { reply; } partner hold { reply; }", "has a block already"),
        ("partner * { reply; } partner * { fault other; }", "at most one `partner *`"),
        ("partner warn { fault other; }", "neither replies nor fails"),
        ("partner hold { reply do { n := 1; } }", "no variable of the spec"),
        ("var reply: int = 0;", "has a meaning of its own"),
        ("loop Agian: true;", "no loop `Agian`; it has `Again`"),
        ("instances Again <= 2;", "no parallel forEach or event handler"),
        ("assume started > datetime(\"2024-01-01T00:00:00\");", "with its time zone"),
        ("ensure true;", "expected `input`"),
    ] {
        let text = picert_frontend::decode_text(format!("\u{FEFF}\r\n\r{spec}").as_bytes()).unwrap();
        let error = Spec::parse("office.spec", &text, &process).expect_err(spec);
        assert!(error.message.contains(cause), "{spec}: {error}");
        assert!(error.to_string().starts_with("office.spec:3:"), "{spec}: {error}");
    }
}

#[test]
fn a_goal_is_one_expression() {
    let error = Spec::default().add_goal("book.replied;", &process()).unwrap_err();
    assert_eq!(error.to_string(), "--reach:1:13: expected the end of the expression, but found `;`");
}

#[test]
fn deep_nesting_is_refused() {
    let process = process();
    for piece in ["(", "!", "1 + ", "true ==> ", "len(", "if true then "] {
        let error =
            Spec::parse("deep.spec", &format!("final {}", piece.repeat(50_000)), &process).unwrap_err();
        assert!(error.message.contains("nested deeper"), "{error}");
    }
}

#[test]
fn damaged_specs_are_read_or_refused_with_a_position() {
    let process = process();
    picert_bpel::translate(&process, &Spec::parse("office.spec", COMPLETE, &process).unwrap()).unwrap();
    let characters: Vec<char> = COMPLETE.chars().collect();
    let mut rng = fastrand::Rng::with_seed(7);
    for _ in 0..2000 {
        let mut damaged = characters.clone();
        let (at, from) = (rng.usize(..damaged.len() - 8), rng.usize(..damaged.len() - 8));
        damaged.splice(at..at + rng.usize(..8), characters[from..from + rng.usize(..8)].to_vec());
        if let Err(error) = Spec::parse("office.spec", &String::from_iter(damaged), &process) {
            assert!(error.position().is_some(), "{error}");
        }
    }
}
