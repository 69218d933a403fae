//! The report in a browser.

use crate::support::*;
use serde_json::{Value, json};

const MARKUP: &str = "</td><script>document.write('<img>')</script><img src=x onerror=\"alert(1)\"> &amp;";
const FILE: &str = if cfg!(unix) { "<img src=x onerror='1'>.pic" } else { "&lt;'.pic" };

fn pack_markup() -> Scratch {
    let scratch = Scratch::with_lock();
    scratch.put(&format!("shared/{FILE}"), format!("// {MARKUP}\n{LIMITS}"));
    scratch.edit("src/lock.pic", "limits.pic", FILE);
    let cell = format!("\"{}\"", MARKUP.replace('"', "\"\""));
    scratch.write("table.csv", format!("id,text,claims\n{cell},{cell},{cell}\nR2,is \u{202E}derevoc,\n"));
    scratch.run("pack src -o bag --requirements table.csv").says(0, "packed");
    scratch
}

fn chromium(scratch: &Scratch, flags: &str) -> Run {
    let quiet =
        "--headless --no-sandbox --disable-gpu --disable-background-networking --user-data-dir=profile";
    run(&mut scratch.command("chromium", &format!("{quiet} {flags}")), "").says(0, "")
}

/// Without the page's own policy, which would also stop a script that slipped in.
fn probe(scratch: &Scratch) -> Value {
    let page = scratch.text(&format!("bag/{REPORT}")).replacen("Content-Security-Policy", "none", 1);
    scratch.write("probe.html", format!("{page}<script>{}</script>", include_str!("probe.js")));
    let dom =
        chromium(scratch, "--window-size=800,600 --virtual-time-budget=5000 --dump-dom probe.html").stdout;
    let title = dom.split_once("<title>").and_then(|(_, rest)| rest.split_once("</title>")).unwrap().0;
    let json: String =
        title.split(' ').filter_map(|code| char::from_u32(u32::from_str_radix(code, 16).unwrap())).collect();
    let seen: Value = serde_json::from_str(&json).unwrap();
    let sound = json!({
        "foreign": 0, "brokenLinks": 0, "clippedLabels": 0,
        "tooWide": false, "foldedAtFirst": true, "unfolds": true,
    });
    sound.as_object().unwrap().iter().for_each(|(key, value)| assert_eq!(&seen[key], value, "{key}"));
    seen
}

#[test]
fn the_page_has_no_script_and_nothing_that_hides_text() {
    let report = pack_markup().text(&format!("bag/{REPORT}"));
    for unwanted in ["<script", "<img", "href=\"http", "url(", "@import", "\u{202E}"] {
        assert!(!report.contains(unwanted), "{unwanted}");
    }
    assert!(report.contains("default-src 'none'") && report.contains("\\u{202e}"));
}

#[test]
fn markup_stays_text_and_the_tree_leads_to_the_source() {
    if !has_tool("chromium", "--version") {
        return;
    }
    let seen = probe(&pack_markup());
    let sections = "verdict claims witness trust traceability systems derivation criteria sources";
    assert_eq!(seen["sections"], json!(sections.split(' ').collect::<Vec<&str>>()));
    assert_eq!(seen["requirement"], json!([MARKUP, MARKUP]));
    assert_eq!(seen["files"], json!([format!("shared/{FILE}"), "src/lock.pic"]));
    assert_eq!([&seen["step"], &seen["line"]], ["owner := none;"; 2]);
}

#[test]
fn the_report_on_zephyr_is_small_and_prints() {
    if !has_tool("chromium", "--version") || !has_tool("pdftotext", "-v") {
        return;
    }
    let scratch = Scratch::new();
    run(scratch.command("picert", "pack -o bag").arg(root().join("certificates/zephyr")), "")
        .says(0, "packed");
    assert!(probe(&scratch)["elements"].as_u64().unwrap() < 20_000);
    chromium(&scratch, &format!("--print-to-pdf=report.pdf bag/{REPORT}"));
    let printed = run(&mut scratch.command("pdftotext", "report.pdf -"), "").stdout;
    let pages: Vec<&str> = printed.split('\u{c}').collect();
    assert!(pages[0].contains("Proved:") && pages[0].contains("bitmap_shape") && pages.len() < 20);
    // A definition is folded on the screen, and the picture has the event's name.
    for words in ["pow4(k: int)", "schedule(u)", "RG-ParEvtSys", "ADV_SPM.1.9C", "no certification"] {
        assert!(printed.contains(words), "{words}");
    }
}
