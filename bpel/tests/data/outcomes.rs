//! What the clauses of a spec assume and claim.

use crate::support::*;

const ASK: &str = r#"<receive partnerLink="client" operation="ask" variable="count"/>"#;
const TELL: &str = r#"<reply partnerLink="client" operation="ask" variable="count"/>"#;

fn holding() -> Office {
    office(assign(copy("$in.a", "$count.n")) + HOLD + &answer("$count.n"))
}

/// Answers two questions, each with its successor.
fn asked_twice() -> Office {
    let once = ASK.to_string() + &assign(copy("$count.n + 1", "$count.n")) + TELL;
    office(once.repeat(2) + &answer("1"))
}

#[test]
fn a_claim_about_a_missing_value_fails_either_way() {
    let exits = office("<exit/>");
    exits.breaks("outcome book: reply.value == \"\";", "outcome");
    exits.breaks("outcome book: reply.value != \"\";", "outcome");
    exits.proves(
        "outcome book: unanswered && instance.exited && !faulted && (replied ==> reply.value == \"\");",
    );
    office(answer("1")).breaks("invariant small: $in.a <= 2147483647;", "small");
    office(answer("1")).proves("invariant small: defined($in.a) ==> $in.a <= 2147483647;");
}

#[test]
fn an_assumption_about_a_missing_value_excludes_nothing() {
    let spec = "input book { assume request.booking.rebate == 1; } outcome book: replied;";
    office(answer("$in.booking/rebate")).breaks(spec, "outcome");
}

#[test]
fn what_is_not_interpreted_is_not_known_to_be_missing() {
    let process = office(assign(copy("$in.booking/ancestor-or-self::*", "$booking")) + &answer("1"));
    process.breaks("final instance.completed ==> !defined($booking.seats);", "final");
}

#[test]
fn an_outcome_binds_although_the_process_then_waits_for_ever() {
    let blocked = office(answer("1") + REPLY + ASK);
    blocked.breaks("script { m: book(); } outcome m: reply.value == \"2\";", "outcome");
}

#[test]
fn an_outcome_fails_if_its_message_is_never_taken() {
    let sometimes = format!("<if><condition>$in.a > 0</condition><sequence>{ASK}{TELL}</sequence></if>");
    office(sometimes + &answer("1")).breaks("script { book(a = 0); q: ask(); } outcome q: replied;", "final");
}

#[test]
fn each_outcome_has_an_occasion() {
    let imported = office(answer("1")).import("outcome book: replied; final true;", Some("book.replied"));
    assert_eq!((imported.occasions.len(), imported.goals.len()), (2, 1));
    let only_an_invariant = office(answer("1")).import("invariant calm: !instance.exited;", None);
    assert_eq!(only_an_invariant.occasions.len(), 1);
}

#[test]
fn an_outcome_covers_every_request() {
    asked_twice().proves("outcome ask: reply.n == request.n + 1; final ask.count == 2;");
    asked_twice().breaks("outcome ask: ask.count == 2;", "outcome");
}

#[test]
fn a_request_that_conflicts_is_judged_too() {
    let process = office(ASK.repeat(2));
    process.proves("outcome ask: faulted(conflictingRequest) && unanswered;");
    process.breaks("input ask { assume request.n == ask.count; } outcome ask: request.n == 0;", "outcome");
    process.breaks("input ask { assume request.n == ask.count; } outcome ask: request.n == 1;", "outcome");
}

#[test]
fn a_script_fixes_the_order_and_may_relate_its_messages() {
    asked_twice().proves(
        "script { book(); p: ask(n = 1); await p; q: ask() where request.n == p.reply.n * 10; }
         outcome p: reply.n == 2; outcome q: reply.n == 21; outcome ask: replied;
         invariant order: q.count <= p.count;",
    );
}

#[test]
fn no_more_messages_arrive_than_allowed() {
    let spec = "input ask { at most 1; } invariant few: ask.count <= 1; invariant stuck: !instance.ended;";
    asked_twice().breaks(&spec.replace("at most 1", "at most 2"), "few");
    asked_twice().certifies(spec);
}

#[test]
fn a_fault_reply_and_a_fault_of_the_instance_carry_data() {
    let data = assign(copy("$in.a", "$count.n"));
    let refusal =
        r#"<reply partnerLink="client" operation="book" variable="count" faultName="t:soldOut"/><exit/>"#;
    office(data.clone() + refusal)
        .proves("outcome book: faulted(soldOut) && !unanswered && fault.n == request.a;");
    office(data + r#"<throw faultName="t:broken" faultVariable="count"/>"#).proves(
        "outcome book: faulted(t:broken) && unanswered && fault == request.a;
         final instance.faulted(broken) && instance.fault.n == book.request.a && !instance.completed;",
    );
}

#[test]
fn a_partner_without_a_block_may_do_anything() {
    holding().breaks("outcome book: !faulted(full);", "outcome");
    holding().breaks("outcome book: replied || faulted(full);", "outcome");
    holding().breaks("outcome book: !faulted(selectionFailure);", "outcome");
    holding().proves("partner * { reply; } outcome book: replied;");
}

#[test]
fn a_partner_answers_as_its_block_says() {
    let partner = "var calls: int = 0; var last: string = \"none\";
        partner hall.hold {
          called { calls := calls + 1; }
          reply when request.n < 10 ensures reply.n == request.n + calls do { last := \"held\"; }
          fault full when request.n == 10 ensures fault.n == 3;
          fault t:closed when request.n > 10;
        }";
    holding().proves(&format!(
        "{partner} final calls == 1 && (hold.replied <==> last == \"held\");
         outcome book: if request.a < 10 then integer(reply.value) == request.a + 1
                       else if request.a == 10 then faulted(full) && fault == 3 else faulted(closed);"
    ));
}

#[test]
fn overlapping_answers_are_all_possible() {
    let partner = "var way: int = 0; partner hold { reply do { way := 1; } reply do { way := 2; } }";
    holding().proves(&format!("{partner} final way == 1 || way == 2;"));
    holding().breaks(&format!("{partner} final way == 1;"), "final");
    holding().breaks(&format!("{partner} final way == 2;"), "final");
}

#[test]
fn a_gap_between_a_partners_answers_is_a_failed_claim() {
    let spec = "partner hold { fault full when request.n > 0; fault other when request.n < 0; }";
    holding().breaks(spec, "hold_has_an_answer");
}

#[test]
fn the_answer_to_an_earlier_request_is_not_that_of_the_latest() {
    let on = |activity: &str, exchange: &str| {
        activity.replace("/>", &format!(r#" messageExchange="{exchange}"/>"#))
    };
    let answering = |exchange| {
        let exchanges =
            r#"<messageExchanges><messageExchange name="x"/><messageExchange name="y"/></messageExchanges>"#;
        let steps = on(ASK, "x") + &on(ASK, "y") + &on(TELL, exchange);
        office(format!("<scope>{exchanges}<sequence>{steps}<exit/></sequence></scope>"))
    };
    answering("x").proves("final ask.unanswered;");
    answering("y").proves("final ask.replied;");
}

#[test]
fn overlapping_calls_do_not_mix_their_answers() {
    let call = |variable: &str| {
        let parts = format!(r#"<toParts><toPart part="n" fromVariable="{variable}"/></toParts>"#);
        format!(r#"<invoke partnerLink="hall" operation="hold" outputVariable="count">{parts}</invoke>"#)
    };
    let calls = format!("<flow>{}{}</flow>", call("i"), call("sum"));
    let process = office(assign(copy("1", "$i") + &copy("2", "$sum")) + &calls + &answer("1"));
    let partner = "partner hold { reply ensures reply.n == request.n; }";
    process.proves(&format!("{partner} final hold.reply.n == hold.request.n;"));
    process.breaks(&format!("{partner} final hold.reply.n == $count.n;"), "final");
}

#[test]
fn an_undeclared_fault_may_have_data_or_none() {
    for claim in ["defined(instance.fault)", "!defined(instance.fault)", "defined(hold.fault)"] {
        holding().breaks(&format!("partner hold {{ fault t:closed; }} final {claim};"), "final");
    }
}

#[test]
fn a_text_may_spell_a_boolean_with_white_space() {
    let process = office(assign(copy("$in.name", "$in.booking/urgent")) + &answer("1"));
    let spec =
        "input book { assume len(request.name) != 4 && len(request.name) != 5 && len(request.name) != 1; }";
    process.breaks(&format!("{spec} final !defined($in.booking.urgent);"), "final");
}

fn warnings(process: &Office, spec: &str) -> Vec<(u32, String)> {
    process.import(spec, None).warnings.into_iter().map(|it| (it.line, it.description)).collect()
}

#[test]
fn a_promise_that_a_request_may_make_impossible_is_warned_of() {
    let promising = |cases: &str| warnings(&holding(), &format!("partner hold {{\n{cases} }}"));
    let found = promising("reply ensures reply.n == request.n + 1;");
    assert!(matches!(&found[..], [(2, text)] if text.contains("never answers")), "{found:?}");
    assert_eq!(promising("reply ensures reply.n == request.n + 1; fault full;"), []);
    assert_eq!(promising("reply ensures reply.n > 0;"), []);
}

#[test]
fn a_loop_clause_that_is_not_proved_is_warned_of() {
    let each = |parallel: &str| {
        let bounds = "<startCounterValue>1</startCounterValue><finalCounterValue>2</finalCounterValue>";
        let body = format!("{bounds}<scope><empty/></scope>");
        let process =
            office(format!(r#"<forEach name="L" counterName="k" parallel="{parallel}">{body}</forEach>"#));
        warnings(&process, "loop L: false;")
    };
    assert!(each("yes")[0].1.contains("is not proved"));
    assert_eq!(each("no"), []);
}
