//! Each component's event system as a flow chart in SVG.

use super::html::{code, escape, title};
use crate::Entry;
use crate::claims::Stated;
use crate::text::shortened;
use picert_checker::print::Printer;
use picert_checker::*;

pub const LEGEND: &str = "<p>One chart for each component, drawn from the certificate. All instances of all \
    components run interleaved. A box is an event with its guard, and has a heavy border if the event is one atomic \
    step. A diamond is a choice or a loop's test, and branches between two bars run in parallel.</p>\n";

/// In pixels. The text is in a font of fixed width.
const CHARACTER: i64 = 7;
const LINE: i64 = 15;
const GAP: i64 = 16;
const DIAMOND: i64 = 7;
/// Branches that would be wider than a page stand below each other.
const PAGE: i64 = 640;
/// On paper a chart shrinks to one page, unless it is taller than this and would be too small to read.
const TALL: i64 = 1400;
const LABEL_CHARACTERS: usize = 44;

/// It is entered at (0, 0) and left at (0, height).
#[derive(Default)]
struct Chart {
    left: i64,
    right: i64,
    height: i64,
    svg: String,
    /// Nothing leaves it.
    endless: bool,
}

fn width_of(text: &str) -> i64 {
    text.chars().count() as i64 * CHARACTER
}

impl Chart {
    fn path(&mut self, class: &str, path: String) {
        self.svg += &format!("<path class=\"{class}\" d=\"{path}\"/>");
    }

    fn wire(&mut self, path: String) {
        self.path("wire", path);
    }

    fn place(&mut self, part: &Chart, x: i64, y: i64) {
        self.svg += &format!("<g transform=\"translate({x} {y})\">{}</g>\n", part.svg);
        (self.left, self.right) = (self.left.max(part.left - x), self.right.max(part.right + x));
        self.height = self.height.max(y + part.height);
    }

    fn diamond(&mut self, y: i64) {
        let d = DIAMOND;
        self.path("node", format!("M0 {}l{d} {d} -{d} {d} -{d} -{d}z", y - d));
    }

    /// To the right of the wire that enters.
    fn label(&mut self, text: &str, y: i64) {
        let (short, x) = (shortened(text, LABEL_CHARACTERS), DIAMOND + 3);
        self.svg += &format!(
            "<text class=\"label\" x=\"{x}\" y=\"{y}\">{}{}</text>",
            escape(&short),
            tooltip(text, &short)
        );
        self.right = self.right.max(x + width_of(&short));
    }

    fn step(name: &str, guard: Option<String>, class: &str) -> Chart {
        let lines: Vec<&str> = [name].into_iter().chain(guard.as_deref()).collect();
        let short: Vec<String> = lines.iter().map(|line| shortened(line, LABEL_CHARACTERS)).collect();
        let half = short.iter().map(|line| width_of(line)).max().unwrap_or(0) / 2 + 10;
        let tall = LINE * lines.len() as i64 + 9;
        let mut chart = Chart { left: half, right: half, height: GAP + tall, ..Chart::default() };
        chart.wire(format!("M0 0V{GAP}"));
        chart.path("solid", format!("M0 {GAP}l-3 -7h6z"));
        chart.svg += &format!(
            "<rect class=\"{class}\" x=\"-{half}\" y=\"{GAP}\" width=\"{}\" height=\"{tall}\" rx=\"4\"/>",
            2 * half
        );
        for ((number, class), (full, short)) in (1..).zip(["name", "guard"]).zip(lines.iter().zip(&short)) {
            let y = GAP + LINE * number + 1;
            chart.svg += &format!(
                "<text class=\"{class}\" y=\"{y}\">{}{}</text>",
                escape(short),
                tooltip(full, short)
            );
        }
        chart
    }

    fn sequence(parts: &[Chart]) -> Chart {
        let mut chart = Chart { endless: parts.iter().any(|part| part.endless), ..Chart::default() };
        for part in parts {
            chart.place(part, 0, chart.height);
        }
        chart
    }

    fn repeated(test: Option<String>, body: &Chart) -> Chart {
        let mut chart = Chart { endless: test.is_none(), ..Chart::default() };
        let (gate, back) = (GAP + DIAMOND, body.left + GAP);
        chart.wire(format!("M0 0V{}", gate + DIAMOND));
        chart.place(body, 0, gate + DIAMOND);
        let bottom = chart.height + GAP / 2;
        if !body.endless {
            chart.wire(format!("M0 {}V{bottom}H-{back}V{gate}H0", chart.height));
            chart.path("solid", format!("M-{DIAMOND} {gate}l-7 -3v6z"));
        }
        (chart.left, chart.height) = (back, bottom);
        if test.is_some() {
            (chart.right, chart.height) = (body.right + GAP, bottom + GAP);
            chart.wire(format!("M0 {gate}H{}V{}H0V{}", chart.right, bottom + GAP / 2, chart.height));
        }
        chart.diamond(gate);
        chart.label(&test.map_or("for ever".into(), |test| format!("while {test}")), gate - DIAMOND);
        chart
    }

    fn branches(parts: &[Chart], parallel: bool) -> Chart {
        let ends = |part: &Chart| !part.endless;
        let endless = if parallel { !parts.iter().all(ends) } else { !parts.iter().any(ends) };
        let (mut chart, gate) = (Chart { endless, ..Chart::default() }, GAP + DIAMOND);
        chart.wire(format!("M0 0V{gate}"));
        let width = parts.iter().map(|part| part.left + part.right + GAP).sum::<i64>() - GAP;
        let (from, to) =
            if width <= PAGE { chart.side_by_side(parts, width, gate) } else { chart.stacked(parts, gate) };
        if parallel {
            let (from, to) = (from.min(0) - GAP, to.max(0) + GAP);
            chart.path("bar", format!("M{from} {gate}H{to}M{from} {}H{to}", chart.height));
            (chart.left, chart.right) = (chart.left.max(-from), chart.right.max(to));
        } else {
            chart.diamond(gate);
        }
        chart.label(if parallel { "all of" } else { "one of" }, gate - DIAMOND);
        chart
    }

    /// Gives the leftmost and the rightmost place where a wire meets the gates.
    fn side_by_side(&mut self, parts: &[Chart], width: i64, top: i64) -> (i64, i64) {
        let bottom = top + DIAMOND + parts.iter().map(|part| part.height).max().unwrap_or(0) + GAP;
        let (mut edge, mut reach) = (-width / 2, (0, 0));
        for part in parts {
            let x = edge + part.left;
            self.wire(format!("M0 {top}H{x}v{DIAMOND}"));
            self.place(part, x, top + DIAMOND);
            if !part.endless {
                self.wire(format!("M{x} {}V{bottom}H0", top + DIAMOND + part.height));
            }
            (edge, reach) = (x + part.right + GAP, (reach.0.min(x), reach.1.max(x)));
        }
        self.height = bottom;
        reach
    }

    /// A rail on the left feeds the branches, and one on the right collects them.
    fn stacked(&mut self, parts: &[Chart], top: i64) -> (i64, i64) {
        let left = parts.iter().map(|part| part.left).max().unwrap_or(0) + GAP;
        let right = parts.iter().map(|part| part.right).max().unwrap_or(0) + GAP;
        let bottom = top + GAP + parts.iter().map(|part| part.height + GAP + GAP / 2).sum::<i64>();
        let mut y = top + GAP;
        self.wire(format!("M0 {top}H-{left}"));
        for part in parts {
            self.wire(format!("M-{left} {top}V{y}H0"));
            self.place(part, 0, y);
            if !part.endless {
                self.wire(format!("M0 {}v{}H{right}V{bottom}H0", y + part.height, GAP / 2));
            }
            y += part.height + GAP + GAP / 2;
        }
        (self.left, self.right, self.height) = (left, right, bottom);
        (-left, right)
    }
}

fn tooltip(full: &str, short: &str) -> String {
    if full == short { String::new() } else { format!("<title>{}</title>", escape(full)) }
}

/// The operands of nested applications of this system's own operator.
fn operands(model: &Model, id: SystemId) -> Vec<SystemId> {
    let operator = std::mem::discriminant(&model.systems[id.index()]);
    let (mut operands, mut pending) = (vec![], vec![id]);
    while let Some(id) = pending.pop() {
        let system = &model.systems[id.index()];
        match *system {
            System::Seq(a, b) | System::Choice(a, b) | System::Join(a, b)
                if std::mem::discriminant(system) == operator =>
            {
                pending.extend([b, a]);
            }
            _ => operands.push(id),
        }
    }
    operands
}

fn chart(model: &Model, printer: &mut Printer, id: SystemId) -> Chart {
    let mut parts =
        || operands(model, id).into_iter().map(|part| chart(model, printer, part)).collect::<Vec<Chart>>();
    match model.systems[id.index()] {
        System::Seq(..) => Chart::sequence(&parts()),
        System::Choice(..) => Chart::branches(&parts(), false),
        System::Join(..) => Chart::branches(&parts(), true),
        System::Iter(test, body) => {
            Chart::repeated((test != Term::TRUE).then(|| printer.term(test)), &chart(model, printer, body))
        }
        System::Triggered(_) => Chart::step("do { … }", None, "code"),
        System::Event(event) => {
            let (Event { name, atomic, params, guard, .. }, outer) =
                (&model.events[event.index()], printer.scope.len());
            printer.scope.extend(params);
            let params: Vec<String> = params.iter().map(|&param| printer.var(param)).collect();
            let guard = (*guard != Term::TRUE).then(|| format!("when {}", printer.term(*guard)));
            printer.scope.truncate(outer);
            Chart::step(
                &format!("{name}({})", params.join(", ")),
                guard,
                if *atomic { "atomic" } else { "event" },
            )
        }
    }
}

pub fn figures(_: usize, entry: &Entry) -> String {
    let stated = Stated::of(&entry.theorem);
    let mut printer = Printer::new(&stated.logic);
    let figure = |Component { name, index, condition, system }: &Component| {
        printer.scope.clear();
        let mut caption = format!("<b>{}</b>", escape(name));
        caption.extend(index.map(|index| format!(", one for each {}", code(&printer.bind(&[index])))));
        if *condition != Term::TRUE {
            caption += &format!(" where {}", code(&printer.term(*condition)));
        }
        let mut whole = chart(stated.model, &mut printer, *system);
        whole.svg += "<circle class=\"solid\" r=\"4\"/>";
        if !whole.endless {
            whole.wire(format!("M0 {}v{GAP}", whole.height));
            whole.height += GAP;
            whole.svg += &format!("<circle class=\"atomic\" cy=\"{}\" r=\"5\"/>", whole.height);
        }
        let (x, width, height) = (-whole.left - GAP / 2, whole.left + whole.right + GAP, whole.height + GAP);
        let class = if height > TALL { "tall" } else { "fits" };
        format!(
            "<figure class=\"{class}\"><figcaption>{caption}</figcaption>\n\
             <svg role=\"img\" aria-label=\"The event system of {}\" \
             viewBox=\"{x} -{} {width} {height}\" width=\"{width}\" height=\"{height}\">\n{}</svg></figure>\n",
            escape(name),
            GAP / 2,
            whole.svg
        )
    };
    let figures: String = stated.model.components.iter().map(figure).collect();
    format!("<h3>{}</h3>\n<div class=\"figures\">\n{figures}</div>\n", title(entry))
}
