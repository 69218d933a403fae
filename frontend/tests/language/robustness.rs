use crate::support::*;
use picert_frontend::load_text;

const REFERENCE: &str = include_str!("../../../docs/language.md");

fn documented_models() -> Vec<&'static str> {
    REFERENCE.split("```pic\n").skip(1).map(|block| block.split("```").next().unwrap()).collect()
}

#[test]
fn the_models_in_the_reference_load() {
    let names: Vec<String> = documented_models().into_iter().map(|text| accept(text).model.name).collect();
    assert_eq!(names, ["Counter", "Scheduled", "Factorial"]);
}

#[test]
fn limits_give_errors_not_crashes() {
    let nest = |open: &str, core: &str, close: &str, depth| open.repeat(depth) + core + &close.repeat(depth);
    let numbered = |count, entry: &dyn Fn(usize) -> String| (0..count).map(entry).collect::<String>();
    let init = |formula: String| top(&format!("init {formula};"));
    let run = |systems: String| members(&format!("event e() {{ }} run {{ {systems} }}"));
    let doubling =
        numbered(40, &|n| format!("inline i{n}() {{ i{0}(); i{0}(); }}", n + 1)) + "inline i40() { }";
    let cases = [
        (init(nest("(", "p", ")", 50_000)), "nested deeper than 1000"),
        (init(nest("!", "p", "", 50_000)), "nested deeper than 1000"),
        (init(nest("", "x", " + 1", 50_000)), "nested deeper than 1000"),
        (init(nest("p ==> ", "p", "", 50_000)), "nested deeper than 1000"),
        (init(nest("", "m", "[0 := 0]", 50_000)), "nested deeper than 1000"),
        (init(format!("xs == [{}]", "1, ".repeat(5000))), "nested deeper than 1000"),
        (top(&format!("var z: {};", nest("list<", "int", ">", 50_000))), "nested deeper than 1000"),
        (body(&nest("if p {", "", "}", 5000)), "nested deeper than 1000"),
        (body(&nest("if p { } else ", "{ }", "", 5000)), "nested deeper than 1000"),
        (body(&nest("if p {", "", "}", 201)), "statements nest deeper than 200"),
        (body(&"skip;".repeat(2001)), "more than 2000 statements"),
        (run(nest("loop {", "e;", "}", 201)), "event systems nest deeper than 200"),
        (run("e;".repeat(2001)), "more than 2000 event systems"),
        (in_csimpl(body(&"let a = 1;".repeat(20_000))), "unfold deeper than 4000"),
        (init(nest("let x = x + x in ", "x == 0", "", 64)), "more than 1000000 operators"),
        (body("i0();") + &doubling, "expands to more than 2000000"),
        (
            top(&(numbered(5000, &|n| format!("def d{n}: int = d{};", n + 1)) + "def d5000: int = 0;")),
            "unfold deeper than 4000",
        ),
        (
            top(&(numbered(20, &|n| format!("type T{n} = map<T{0}, T{0}>;", n + 1)) + "type T20;")),
            "more than 1000 parts",
        ),
        (top(&format!("var {} z: int;", numbered(1000, &|n| format!("v{n}, ")))), "at most 1000 names"),
        (
            top(&format!("def d: int = 0; {}", "override def d: int = 1;".repeat(1001))),
            "at most 1000 overrides",
        ),
        (
            top(&numbered(2501, &|n| format!("component c{n} {{ run {{ do {{ }} }} }}\n"))),
            "at most 2500 components",
        ),
        (("(".repeat(4000) + "\n").repeat(1001), "at most 4000000 words and symbols"),
    ];
    for (text, words) in cases {
        let rejection = refuse(&text);
        assert!(
            rejection.diagnostics.iter().any(|error| error.message.contains(words)),
            "{words}: {rejection}"
        );
        assert!(rejection.render(false).contains("--> test.pic:"));
    }
}

#[test]
fn models_just_within_the_limits_load() {
    assert_eq!(accept(&body(&"skip;".repeat(2000))).model.commands.len(), 2 * 2000);
    assert_eq!(accept(&body(&("atomic {".repeat(200) + &"}".repeat(200)))).model.commands.len(), 202);
    let model = accept(&top(&format!("init {};", vec!["p"; 5000].join(" && "))));
    assert_eq!(model.source.init.len(), 5000);
}

#[test]
fn a_choice_is_balanced_only_if_it_would_nest_too_deep() {
    use picert_checker::System::{Choice, Event};
    for (before, after, most) in
        [("", "", 201), ("loop {", "}", 200), ("loop {", "e; }", 199), ("join { e; } and {", "}", 200)]
    {
        for (options, balanced) in [(most, false), (most + 1, true), (5000, true)] {
            let choice = vec!["{ e; }"; options].join(" or ");
            let model =
                accept(&members(&format!("event e() {{ }} run {{ {before} choose {choice} {after} }}")))
                    .model;
            let lefts = model
                .systems
                .iter()
                .filter_map(|system| if let Choice(left, _) = system { Some(left) } else { None });
            let lefts: Vec<bool> =
                lefts.map(|left| matches!(model.systems[left.index()], Event(_))).collect();
            assert_eq!((lefts.len(), lefts.contains(&false)), (options - 1, balanced), "{before} {options}");
        }
    }
}

#[test]
fn only_the_first_warnings_are_kept() {
    let events: String = (0..=130).map(|n| format!("event e{n}() {{ }}")).collect();
    let warnings = accept(&members(&format!("{events} run {{ e0; }}"))).source.warnings;
    assert_eq!(warnings.len(), 100);
    assert_eq!(warnings[99].notes.last().unwrap(), "further warnings that are not shown: 30");
}

#[cfg(unix)]
#[test]
fn only_regular_files_are_included() {
    let rejection = refuse(&top("include \"/dev/null\";"));
    assert_eq!(rejection.diagnostics[0].message, "cannot read /dev/null: it is not a regular file");
}

const EXTENSIONS: &str = "opaque def f ( k : int ) : int = if k > 0 then f ( k - 1 ) + m [ k ] else 0 ;
    explicit lemma a ( k : int ) { f ( k ) } by induction k : f ( k ) >= 0 { use f ( k ) ; assert p ; }
    inline set ( v : int , w : int ) { v := w ; } override inline set ( v : int , w : int ) { v , y := w , v ; }
    environment modifies x : x ' >= x ; witness { type T = t1 , t2 ; n = 2 ; o = some ( n ) ; xs = [ ] ; }
    invariant b : forall j : int { l @ j } :: l @ j > 0 || let z = r [ . a := 1 ] in z == R { a : 1 , b : p } ;
    component c ( i : int ) where i < n { local l : int ; rely l ' @ 0 == c . l ;
      procedure g ( k : int ) : int pre k > 0 post result > old ( l ) throws p { var v : int = k ;
        for l := 0 ; l < k ; l := l + 1 invariant l >= old ( l ) decreases k - l { set ( v , l ) ; }
        if p { guard ok : q { if q { return g ( v ) ; } } } havoc l , grid [ k ] [ 0 ] . a : l ' > 0 ;
        try { throw ; } catch { use a ( k ) ; } return len ( push ( xs , v ) ) ; }
      atomic event e ( ) when p { m := map k : int :: the ( o ) ; }
      run { join { pre p ; loop { e ; } } and { do { x := g ( x ) ; } } } }";

#[test]
fn mutated_models_never_panic() {
    let extensions = in_csimpl(top(EXTENSIONS));
    accept(&extensions);
    let mut seeds = documented_models();
    seeds.extend([extensions.as_str(); 5]);
    let seeds: Vec<Vec<&str>> =
        seeds.iter().map(|text| text.split(' ').filter(|w| !w.is_empty()).collect()).collect();
    let is_word = |token: &str| token.chars().all(char::is_alphanumeric);
    let mut random = fastrand::Rng::with_seed(1);
    let (mut accepted, mut refused) = (0, 0);
    for _ in 0..4000 {
        let mut tokens = seeds[random.usize(..seeds.len())].clone();
        for _ in 0..random.usize(1..3) {
            let (at, other) = (random.usize(..tokens.len()), random.usize(..tokens.len()));
            match random.u8(..10) {
                0 => drop(tokens.remove(at)),
                1 => tokens.insert(at, tokens[other]),
                2 => tokens
                    .insert(at, ["é", "\t", "\n", "'", "\"", "/*", "0x", "字", "none", "[]"][other % 10]),
                3 => tokens.truncate(at + 1),
                // One word for another mostly still parses, and so reaches the lowering.
                _ if is_word(tokens[at]) => {
                    tokens[at] = tokens[other..].iter().find(|t| is_word(t)).unwrap_or(&"x")
                }
                _ => {}
            }
        }
        match load_text("test.pic", &tokens.join(" ")) {
            Ok(_) => accepted += 1,
            Err(rejection) => {
                assert!(rejection.render(false).starts_with("error: "));
                refused += 1;
            }
        }
    }
    assert!(accepted > 100 && refused > 100, "{accepted} accepted, {refused} refused");
}
