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
    /// A name, or a name applied to such phrases. Several of them may share a line.
    simple: bool,
}

pub fn text(text: impl Into<String>) -> Doc {
    Doc::text(text.into())
}

pub fn atom(name: impl Into<String>) -> Phrase {
    Phrase { doc: text(name), priority: ATOM, simple: true }
}

impl Phrase {
    pub fn new(priority: u32, doc: Doc) -> Phrase {
        Phrase { doc, priority, simple: false }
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
        let arguments = Vec::from_iter(arguments);
        if arguments.is_empty() {
            return self;
        }
        let simple = self.simple && arguments.iter().all(|argument| argument.simple);
        let gap = if simple { Doc::softline() } else { Doc::line() };
        let arguments =
            Doc::concat(arguments.into_iter().map(|argument| gap.clone().append(argument.at(ATOM))));
        Phrase { doc: self.at(APPLICATION).append(arguments.nest(2)).group(), priority: APPLICATION, simple }
    }
}

/// As many words to a line as fit.
pub fn words(words: impl IntoIterator<Item = impl Into<String>>) -> Doc {
    Doc::intersperse(words.into_iter().map(text), Doc::softline()).nest(2)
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
pub fn binder(head: impl Into<String>, body: Phrase) -> Phrase {
    long_binder(text(head), body)
}

pub fn long_binder(head: Doc, body: Phrase) -> Phrase {
    Phrase::new(BINDER, head.append(Doc::line().append(body.at(BINDER)).nest(2)).group())
}
