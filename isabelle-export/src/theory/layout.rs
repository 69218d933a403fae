//! Inner syntax with its priorities, broken into lines.

use pretty::RcDoc;

pub type Doc = RcDoc<'static>;

pub const BINDER: u32 = 10;
pub const RELATION: u32 = 50;
pub const UPDATE: u32 = 900;
pub const APPLICATION: u32 = 999;
pub const ATOM: u32 = 1000;

#[derive(Clone)]
pub struct Phrase {
    doc: Doc,
    priority: u32,
}

pub fn text(text: impl Into<String>) -> Doc {
    Doc::text(text.into())
}

pub fn atom(name: impl Into<String>) -> Phrase {
    Phrase { doc: text(name), priority: ATOM }
}

impl Phrase {
    pub fn new(priority: u32, doc: Doc) -> Phrase {
        Phrase { doc, priority }
    }

    /// For a place that needs at least this priority.
    pub fn at(self, priority: u32) -> Doc {
        if self.priority >= priority { self.doc } else { self.within("(", ")").doc }
    }

    pub fn within(self, open: &str, close: &str) -> Phrase {
        Phrase::new(ATOM, text(open).append(self.doc.nest(1)).append(text(close)))
    }

    pub fn typed(self, hol_type: &str) -> Phrase {
        Phrase::new(0, self.at(4).append(text(format!(" :: {hol_type}")))).within("(", ")")
    }

    pub fn apply(self, arguments: impl IntoIterator<Item = Phrase>) -> Phrase {
        let arguments: Vec<Doc> =
            arguments.into_iter().map(|argument| Doc::line().append(argument.at(ATOM))).collect();
        if arguments.is_empty() {
            return self;
        }
        Phrase::new(APPLICATION, self.at(APPLICATION).append(Doc::concat(arguments).nest(2)).group())
    }
}

/// `a op b`, where the operands need these priorities.
pub fn infix(operator: &str, [left, own, right]: [u32; 3], a: Phrase, b: Phrase) -> Phrase {
    let second = Doc::line().append(b.at(right)).nest(2);
    Phrase::new(own, a.at(left).append(text(format!(" {operator}"))).append(second).group())
}

pub fn relation(operator: &str, a: Phrase, b: Phrase) -> Phrase {
    infix(operator, [RELATION + 1, RELATION, RELATION + 1], a, b)
}

/// `a op b op c` for an operator that nests to the right, on one line or one operand to a line.
pub fn chain(operator: &str, priority: u32, operands: impl IntoIterator<Item = Phrase>) -> Phrase {
    let operands = operands.into_iter().map(|operand| operand.at(priority + 1));
    Phrase::new(priority, Doc::intersperse(operands, text(operator).append(Doc::line())).group())
}

/// `head body`, where the head is something like `\<forall>x.`
pub fn binder(head: String, body: Phrase) -> Phrase {
    Phrase::new(BINDER, text(head).append(Doc::line().append(body.at(BINDER)).nest(2)).group())
}
