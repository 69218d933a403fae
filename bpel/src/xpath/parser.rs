//! XPath's grammar.

use super::lexer::{Token, tokens};
use super::{MAX_DEPTH, Names};
use crate::process::{
    Axis, Error, Expr, FUNCTIONS, NodeTest, Operator, PathStart, QName, Result, Span, Step,
};

const XPATH2_FUNCTIONS: &str = "http://www.w3.org/2005/xpath-functions";
const XPATH2_BINDERS: [&str; 4] = ["for", "some", "every", "let"];
const NODE_TYPES: [&str; 4] = ["node", "text", "comment", "processing-instruction"];

/// Each binary operator but `|`, with how tightly it binds.
const OPERATORS: [(&str, Operator, u8); 13] = [
    ("or", Operator::Or, 0),
    ("and", Operator::And, 1),
    ("=", Operator::Equal, 2),
    ("!=", Operator::NotEqual, 2),
    ("<", Operator::Less, 3),
    ("<=", Operator::LessOrEqual, 3),
    (">", Operator::Greater, 3),
    (">=", Operator::GreaterOrEqual, 3),
    ("+", Operator::Add, 4),
    ("-", Operator::Subtract, 4),
    ("*", Operator::Multiply, 5),
    ("div", Operator::Div, 5),
    ("mod", Operator::Mod, 5),
];

const AXES: [(&str, Axis); 13] = [
    ("ancestor", Axis::Ancestor),
    ("ancestor-or-self", Axis::AncestorOrSelf),
    ("attribute", Axis::Attribute),
    ("child", Axis::Child),
    ("descendant", Axis::Descendant),
    ("descendant-or-self", Axis::DescendantOrSelf),
    ("following", Axis::Following),
    ("following-sibling", Axis::FollowingSibling),
    ("namespace", Axis::Namespace),
    ("parent", Axis::Parent),
    ("preceding", Axis::Preceding),
    ("preceding-sibling", Axis::PrecedingSibling),
    ("self", Axis::SelfNode),
];

/// Errors point at `span`. If the text is declared to be XPath 2.0, what is not XPath 1.0 is unsupported, not invalid.
pub fn parse(text: &str, span: Span, xpath2: bool, names: &mut dyn Names) -> Result<Expr> {
    let mut parser = Parser { tokens: vec![], next: 0, nesting: 0, span, xpath2, names };
    parser.tokens = tokens(text).map_err(|cause| parser.malformed(cause))?;
    if parser.peek(0) == Token::End {
        return Ok(Expr::Empty);
    }
    let tree = parser.expression()?;
    match parser.peek(0) {
        Token::End => Ok(tree.expr),
        _ => Err(parser.expected("an operator")),
    }
}

struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    next: usize,
    nesting: usize,
    span: Span,
    xpath2: bool,
    names: &'a mut dyn Names,
}

struct Tree {
    expr: Expr,
    depth: usize,
}

fn any_node(axis: Axis) -> Step {
    Step { axis, test: NodeTest::Node, predicates: vec![] }
}

impl<'a> Parser<'a> {
    fn peek(&self, ahead: usize) -> Token<'a> {
        self.tokens.get(self.next + ahead).copied().unwrap_or(Token::End)
    }

    fn eat(&mut self, symbol: &str) -> bool {
        let found = self.peek(0) == Token::Symbol(symbol);
        self.next += usize::from(found);
        found
    }

    fn expect(&mut self, symbol: &str) -> Result<()> {
        if self.eat(symbol) { Ok(()) } else { Err(self.expected(&format!("`{symbol}`"))) }
    }

    fn expected(&self, what: &str) -> Error {
        self.malformed(format!("expected {what}, found {}", self.peek(0)))
    }

    fn malformed(&self, cause: String) -> Error {
        if self.xpath2 {
            Error::unsupported(self.span, format!("XPath 2.0 beyond XPath 1.0 ({cause})"))
        } else {
            Error::invalid(self.span, format!("this is not XPath 1.0: {cause}"))
        }
    }

    fn too_deep(&self) -> Error {
        Error::unsupported(self.span, format!("an expression nested more than {MAX_DEPTH} deep"))
    }

    /// A node whose deepest operand has the depth `below`.
    fn tree(&self, expr: Expr, below: usize) -> Result<Tree> {
        if below < MAX_DEPTH { Ok(Tree { expr, depth: below + 1 }) } else { Err(self.too_deep()) }
    }

    fn combine(&self, operator: Operator, left: Tree, right: Tree) -> Result<Tree> {
        self.tree(Expr::Binary(operator, left.expr.into(), right.expr.into()), left.depth.max(right.depth))
    }

    fn expression(&mut self) -> Result<Tree> {
        if self.nesting == MAX_DEPTH {
            return Err(self.too_deep());
        }
        if let (Token::Name(word), Token::Variable(_)) = (self.peek(0), self.peek(1))
            && XPATH2_BINDERS.contains(&word)
        {
            return Err(self.malformed(format!("a `{word}` expression")));
        }
        self.nesting += 1;
        let tree = self.binary(0);
        self.nesting -= 1;
        tree
    }

    fn binary(&mut self, loosest: u8) -> Result<Tree> {
        let mut left = self.unary()?;
        while let Token::Name(text) | Token::Symbol(text) = self.peek(0)
            && let Some(&(_, operator, level)) =
                OPERATORS.iter().find(|row| row.0 == text && row.2 >= loosest)
        {
            self.next += 1;
            let right = self.binary(level + 1)?;
            left = self.combine(operator, left, right)?;
        }
        Ok(left)
    }

    fn unary(&mut self) -> Result<Tree> {
        let mut negations = 0;
        while self.eat("-") {
            negations += 1;
        }
        let mut tree = self.path()?;
        while self.eat("|") {
            let right = self.path()?;
            tree = self.combine(Operator::Union, tree, right)?;
        }
        (0..negations).try_fold(tree, |tree, _| self.tree(Expr::Negate(tree.expr.into()), tree.depth))
    }

    fn path(&mut self) -> Result<Tree> {
        let mut depth = 0;
        let mut steps = vec![];
        let start = if let Some(primary) = self.primary()? {
            depth = primary.depth;
            let predicates = self.predicates(&mut depth)?;
            let filtered = match predicates.is_empty() {
                true => primary,
                false => self.tree(Expr::Filter(primary.expr.into(), predicates), depth)?,
            };
            if !matches!(self.peek(0), Token::Symbol("/" | "//")) {
                return Ok(filtered);
            }
            depth = filtered.depth;
            PathStart::Expr(filtered.expr.into())
        } else if matches!(self.peek(0), Token::Symbol("/" | "//")) {
            let step_follows = matches!(self.peek(1), Token::Name(_) | Token::Symbol("*" | "@" | "." | ".."));
            if !step_follows && self.eat("/") {
                return self.tree(Expr::Path(PathStart::Root, steps), 0);
            }
            PathStart::Root
        } else {
            steps.push(self.step(&mut depth)?);
            PathStart::Context
        };
        loop {
            if self.eat("//") {
                steps.push(any_node(Axis::DescendantOrSelf));
            } else if !self.eat("/") {
                return self.tree(Expr::Path(start, steps), depth);
            }
            steps.push(self.step(&mut depth)?);
        }
    }

    fn primary(&mut self) -> Result<Option<Tree>> {
        let expr = match (self.peek(0), self.peek(1)) {
            (Token::Number(digits), _) => Expr::Number(digits.into()),
            (Token::String(text), _) => Expr::String(text.into()),
            (Token::Variable(name), _) => self.names.variable(name)?,
            (Token::Symbol("("), _) => {
                self.next += 1;
                let inner = self.expression()?;
                self.expect(")")?;
                return Ok(Some(inner));
            }
            (Token::Name(name), Token::Symbol("(")) if !NODE_TYPES.contains(&name) => {
                self.next += 2;
                return self.call(name).map(Some);
            }
            _ => return Ok(None),
        };
        self.next += 1;
        self.tree(expr, 0).map(Some)
    }

    fn call(&mut self, written: &str) -> Result<Tree> {
        if matches!(written, "if" | "typeswitch") {
            return Err(self.malformed(format!("an expression with `{written}`")));
        }
        let (mut arguments, mut depth) = (vec![], 0);
        while !self.eat(")") {
            if !arguments.is_empty() && !self.eat(",") {
                return Err(self.expected("`,` or `)`"));
            }
            let argument = self.expression()?;
            depth = depth.max(argument.depth);
            arguments.push(argument.expr);
        }
        let name = self.expand(written)?;
        let core = name.namespace.is_empty() || self.xpath2 && name.namespace == XPATH2_FUNCTIONS;
        let expr = match FUNCTIONS.iter().find(|row| core && row.1 == name.local) {
            Some(&(function, _, least, most)) if (least..=most).contains(&arguments.len()) => {
                Expr::Call(function, arguments)
            }
            Some(_) => return Err(self.malformed(format!("`{written}` with {} arguments", arguments.len()))),
            None => self.names.call(name, written, arguments)?,
        };
        self.tree(expr, depth)
    }

    fn expand(&self, written: &str) -> Result<QName> {
        let Some((prefix, local)) = written.split_once(':') else { return Ok(QName::new("", written)) };
        match self.names.namespace(prefix) {
            Some(namespace) => Ok(QName { namespace, local: local.into() }),
            None if self.xpath2 && prefix == "fn" => Ok(QName::new(XPATH2_FUNCTIONS, local)),
            None => Err(Error::invalid(self.span, format!("the prefix of `{written}` is not declared"))),
        }
    }

    fn predicates(&mut self, depth: &mut usize) -> Result<Vec<Expr>> {
        let mut predicates = vec![];
        while self.eat("[") {
            let predicate = self.expression()?;
            self.expect("]")?;
            *depth = predicate.depth.max(*depth);
            predicates.push(predicate.expr);
        }
        Ok(predicates)
    }

    fn step(&mut self, depth: &mut usize) -> Result<Step> {
        if self.eat(".") {
            return Ok(any_node(Axis::SelfNode));
        }
        if self.eat("..") {
            return Ok(any_node(Axis::Parent));
        }
        let axis = if let (Token::Name(name), Token::Symbol("::")) = (self.peek(0), self.peek(1)) {
            let axis = AXES.iter().find(|row| row.0 == name).ok_or_else(|| self.expected("an axis"))?;
            self.next += 2;
            axis.1
        } else if self.eat("@") {
            Axis::Attribute
        } else {
            Axis::Child
        };
        Ok(Step { axis, test: self.node_test()?, predicates: self.predicates(depth)? })
    }

    fn node_test(&mut self) -> Result<NodeTest> {
        if self.eat("*") {
            return Ok(NodeTest::AnyName);
        }
        let Token::Name(written) = self.peek(0) else { return Err(self.expected("an operand")) };
        self.next += 1;
        if !self.eat("(") {
            let name = self.expand(written)?;
            return Ok(if name.local == "*" {
                NodeTest::AnyNameIn(name.namespace)
            } else {
                NodeTest::Name(name)
            });
        }
        let test = match (written, self.peek(0)) {
            ("node", _) => NodeTest::Node,
            ("text", _) => NodeTest::Text,
            ("comment", _) => NodeTest::Comment,
            ("processing-instruction", Token::String(target)) => {
                self.next += 1;
                NodeTest::ProcessingInstruction(Some(target.into()))
            }
            ("processing-instruction", _) => NodeTest::ProcessingInstruction(None),
            _ => return Err(self.malformed(format!("a call of `{written}` as a step"))),
        };
        self.expect(")")?;
        Ok(test)
    }
}
