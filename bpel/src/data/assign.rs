//! The `copy` operations of an `assign`, after section 8.4 of the standard.

use super::arbitrary::nil_attribute;
use super::choice::{Truth, choose, one_of};
use super::node::{Key, Node};
use super::scalar::{Atom, Scalar, trim};
use super::schema::{is_string, simple_type, substitution_group};
use super::xpath::{Evaluator, Item, Kind, Nodes, Object, Place};
use super::{Data, Effect, Env};
use crate::model::{Expr, Sort};
use crate::process::{
    self, CopyOperation, DataType, Error, Expression, FromSpec, PartnerLinkId, PathStart, QName, Result,
    Role, Selection, Span, ToSpec, VariableId, XmlNode,
};
use std::collections::BTreeMap;

const MISMATCH: &str = "mismatchedAssignmentFailure";
const SERVICE_REFERENCES: &str = "http://docs.oasis-open.org/wsbpel/2.0/serviceref";
const ADDRESSING: [&str; 3] = [
    "http://www.w3.org/2005/08/addressing",
    "http://schemas.xmlsoap.org/ws/2004/08/addressing",
    "http://schemas.xmlsoap.org/ws/2003/03/addressing",
];

pub fn text_item(node: Node) -> Item {
    Item { kind: Kind::Text, node, place: None }
}

/// The variable, and its part, with which a target starts.
fn target_root(process: &process::Process, to: &ToSpec) -> Option<(VariableId, Option<usize>)> {
    let mut expr = match to {
        ToSpec::Variable(selection) => return Some((selection.variable, selection.part)),
        ToSpec::Property { variable, alias } => return Some((*variable, process[*alias].part)),
        ToSpec::PartnerLink(_) => return None,
        ToSpec::Expression(expression) => &expression.root,
    };
    loop {
        match expr {
            process::Expr::Variable { variable, part } => return Some((*variable, *part)),
            process::Expr::Property { variable, alias } => return Some((*variable, process[*alias].part)),
            process::Expr::Path(PathStart::Expr(inner), _) | process::Expr::Filter(inner, _) => expr = inner,
            _ => return None,
        }
    }
}

impl Data<'_> {
    /// All copies in one step. The caller undoes its writes if it faults.
    pub fn assign(
        &mut self,
        effect: &mut Effect,
        env: &Env,
        copies: &[CopyOperation],
        validate: bool,
    ) -> Result<()> {
        let mut targets: BTreeMap<VariableId, Vec<Expr>> = BTreeMap::new();
        for copy in copies {
            let happens = self.copy_operation(effect, env, copy)?;
            if let (true, Some((variable, _))) = (validate, target_root(self.process, &copy.to)) {
                targets.entry(variable).or_default().push(happens);
            }
        }
        for (variable, changes) in targets {
            let (span, what) = (copies[0].span, "whether the target of a skipped copy is validated");
            let checked = Truth { surely: Expr::any(changes), maybe: Expr::bool(true) };
            let checked = self.decide(effect, checked, what, span);
            effect.under(checked, |effect| self.check_validity(effect, env, &[variable], span));
        }
        Ok(())
    }

    /// Runs the from-spec in a variable's declaration, if it has one.
    pub fn initialise(&mut self, effect: &mut Effect, env: &Env, variable: VariableId) -> Result<()> {
        let declaration = &self.process[variable];
        let Some(from) = declaration.initial.clone() else { return Ok(()) };
        let to = ToSpec::Variable(Selection { variable, part: None, query: None });
        let span = declaration.span;
        let copy = CopyOperation {
            from,
            to,
            keep_source_element_name: false,
            ignore_missing_from_data: false,
            span,
        };
        self.copy_operation(effect, env, &copy).map(drop)
    }

    fn whole_message(&self, selection: &Selection) -> Option<VariableId> {
        matches!(self.type_at(selection.variable, selection.part), DataType::Message(_))
            .then_some(selection.variable)
    }

    /// Says where the copy is not skipped.
    fn copy_operation(&mut self, effect: &mut Effect, env: &Env, copy: &CopyOperation) -> Result<Expr> {
        let from_message =
            if let FromSpec::Variable(from) = &copy.from { self.whole_message(from) } else { None };
        let to_message = if let ToSpec::Variable(to) = &copy.to { self.whole_message(to) } else { None };
        match (from_message, to_message, &copy.from, &copy.to) {
            (Some(from), Some(to), ..) if self.process[from].ty == self.process[to].ty => {
                // Parts that are uninitialised become so in the target, unless all are.
                let message = self.read(effect, env.variables[&from]);
                let some_part = Expr::any(message.children.values().map(|part| part.present.clone()));
                effect
                    .fault(Expr::bool(!message.children.is_empty()).and(!some_part), "uninitializedVariable");
                effect.fault(Expr::bool(copy.keep_source_element_name), MISMATCH);
                self.write(effect, env.variables[&to], &[], message);
            }
            (Some(from), ..) => {
                let message = self.read(effect, env.variables[&from]);
                let unset = !self.is_initialised(self.process[from].ty, &message);
                self.may_fault(effect, unset, "uninitializedVariable", copy.span);
                effect.fault(Expr::bool(true), MISMATCH);
            }
            (
                None,
                None,
                FromSpec::PartnerLink { link, role: Role::Partner },
                ToSpec::PartnerLink(target),
            ) => {
                self.copy(effect, env.partner_links[link], env.partner_links[target]);
            }
            _ => {
                let source = self.source(effect, env, &copy.from);
                let skipped = match copy.ignore_missing_from_data {
                    true => Truth::when(!source.unknown.clone(), !source.any()),
                    false => Truth::constant(false),
                };
                let goes_on =
                    !self.decide(effect, skipped, "whether the source of a copy is missing", copy.span);
                effect.under(goes_on.clone(), |effect| {
                    self.require_single(effect, &source, copy.span);
                    match &copy.to {
                        _ if to_message.is_some() => effect.fault(Expr::bool(true), MISMATCH),
                        ToSpec::PartnerLink(link) => self.bind(effect, env, *link, &source, copy.span),
                        _ => return self.copy_to_variable(effect, env, &source, copy),
                    }
                    Ok(())
                })?;
                return Ok(goes_on);
            }
        }
        Ok(Expr::bool(true))
    }

    pub(super) fn require_single(&mut self, effect: &mut Effect, nodes: &Nodes, span: Span) {
        let single = self.decide(effect, nodes.is_single(), "whether exactly one node is selected", span);
        effect.fault(!single, "selectionFailure");
    }

    /// What a query or an expression gave, with a boolean, number or string as a text.
    pub(super) fn selected(
        &mut self,
        effect: &mut Effect,
        env: &Env,
        object: Object,
        expression: Option<&Expression>,
    ) -> Nodes {
        match (object, expression) {
            (Object::Nodes(nodes), _) => nodes,
            (other, Some(expression)) => {
                Nodes::one(text_item(Node::leaf(Evaluator::new(self, effect, env, expression).text(other))))
            }
            (_, None) => Nodes::unknown(),
        }
    }

    fn source(&mut self, effect: &mut Effect, env: &Env, from: &FromSpec) -> Nodes {
        let (variable, part, query) = match from {
            FromSpec::Variable(selection) => (selection.variable, selection.part, &selection.query),
            FromSpec::Property { variable, alias } => {
                (*variable, self.process[*alias].part, &self.process[*alias].query)
            }
            FromSpec::Literal(XmlNode::Text(text)) => return Nodes::one(text_item(Node::constant(text))),
            FromSpec::Literal(XmlNode::Element(element)) => {
                let kind = Kind::Element(Some(element.name.clone()));
                return Nodes::one(Item { kind, node: Node::literal(element), place: None });
            }
            FromSpec::PartnerLink { .. } => {
                let kind = Kind::Element(Some(QName::new(SERVICE_REFERENCES, "service-ref")));
                return Nodes::one(Item { kind, ..Item::unknown() });
            }
            FromSpec::Expression(expression) => {
                let object = Evaluator::new(self, effect, env, expression).evaluate(&expression.root);
                return self.selected(effect, env, object, Some(expression));
            }
        };
        let item = self.initialised_item(effect, env, variable, part);
        let object = self.select(effect, env, item, query.as_ref());
        self.selected(effect, env, object, query.as_ref())
    }

    fn copy_to_variable(
        &mut self,
        effect: &mut Effect,
        env: &Env,
        source: &Nodes,
        copy: &CopyOperation,
    ) -> Result<()> {
        let Some((variable, part)) = target_root(self.process, &copy.to) else {
            return Err(Error::unsupported(
                copy.span,
                "a target of a copy that is not a path from one variable",
            ));
        };
        let root = self.item(effect, env, variable, part);
        let selection = match &copy.to {
            ToSpec::Variable(selection) => self.select(effect, env, root.clone(), selection.query.as_ref()),
            ToSpec::Property { alias, .. } => {
                self.select(effect, env, root.clone(), self.process[*alias].query.as_ref())
            }
            ToSpec::Expression(expression) => {
                Evaluator::new(self, effect, env, expression).target(&expression.root, &root)
            }
            ToSpec::PartnerLink(_) => Object::Nodes(Nodes::none()),
        };
        let targets = if let Object::Nodes(nodes) = selection { nodes } else { Nodes::none() };
        // Engines differ on the fault for a path into an uninitialised variable.
        let leads_nowhere = (!root.node.present.clone()).and(!targets.is_single().surely);
        self.may_fault(effect, leads_nowhere, "uninitializedVariable", copy.span);
        self.require_single(effect, &targets, copy.span);
        let root_place = root.place.clone().expect("a variable has a place");
        let mut lost = vec![targets.unknown.clone()];
        for (is_selected, target) in &targets.items {
            let is_target = if targets.items.len() == 1 { Expr::bool(true) } else { is_selected.clone() };
            let Some(Place { slot, path }) = &target.place else { continue };
            let is_root = *path == root_place.path;
            effect.under((!targets.unknown.clone()).and(is_target.clone()), |effect| {
                if copy.keep_source_element_name {
                    let declared = is_root.then(|| self.type_at(variable, part));
                    lost.push(is_target.and(self.renames(effect, source, target, declared, copy.span)));
                }
                let node = self.copied(effect, source, target, self.type_at(variable, part), copy.span);
                self.write(effect, *slot, path, node);
            });
        }
        self.may_fault(
            effect,
            targets.unknown.clone().and(Expr::bool(copy.keep_source_element_name)),
            MISMATCH,
            copy.span,
        );
        effect.under(Expr::any(lost), |effect| {
            if !effect.is_dead() {
                let what = format!("${} after a copy into it", self.process[variable].name);
                let text = Scalar::text(self.uninterpreted(effect, Sort::string(), &what, copy.span));
                self.write(effect, root_place.slot, &root_place.path, Node::opaque(text));
            }
        });
        Ok(())
    }

    /// Checks a copy with `keepSrcElementName`, and says where it changes the name of an inner element.
    fn renames(
        &mut self,
        effect: &mut Effect,
        source: &Nodes,
        target: &Item,
        declared: Option<DataType>,
        span: Span,
    ) -> Expr {
        self.may_fault(effect, source.unknown.clone(), MISMATCH, span);
        let mut renames = vec![source.unknown.clone()];
        for (present, item) in &source.items {
            let is_source = (!source.unknown.clone()).and(present.clone());
            match (&item.kind, &target.kind, declared) {
                (Kind::Element(Some(name)), Kind::Element(_), Some(DataType::Element(element))) => {
                    let mut group = substitution_group(self.process, element).into_iter();
                    let fits = group.any(|member| self.process[member].name == *name);
                    effect.fault(is_source.and(Expr::bool(!fits)), MISMATCH);
                }
                (Kind::Element(None), Kind::Element(_), Some(_)) => {
                    self.may_fault(effect, is_source, MISMATCH, span)
                }
                (Kind::Element(from), Kind::Element(to), _) => {
                    renames.push(is_source.and(Expr::bool(from != to)))
                }
                _ => effect.fault(is_source, MISMATCH),
            }
        }
        Expr::bool(declared.is_none()).and(Expr::any(renames))
    }

    /// What the target holds after the copy. It lies in a variable or part of the type `within`.
    ///
    /// The standard refuses an empty text outside a string and normalises an attribute. Not every engine does.
    pub(super) fn copied(
        &mut self,
        effect: &mut Effect,
        source: &Nodes,
        target: &Item,
        within: DataType,
        span: Span,
    ) -> Node {
        let node = self.replacement(effect, source, target, span);
        let text = node.scalar();
        match target.kind {
            Kind::Text if !simple_type(self.process, within).is_some_and(is_string) => {
                self.may_fault(effect, text.is_empty(), MISMATCH, span);
                node
            }
            Kind::Attribute(_) => {
                let what = "an attribute whose new text is not `one_line`";
                Node { text: Some(self.text_unless(effect, &!text.is_one_line(), text, what, span)), ..node }
            }
            _ => node,
        }
    }

    /// The target with the source's content. An element keeps its name.
    pub(super) fn replacement(
        &mut self,
        effect: &mut Effect,
        source: &Nodes,
        target: &Item,
        span: Span,
    ) -> Node {
        let into_element = matches!(target.kind, Kind::Element(_));
        let mut cases = vec![];
        if !source.unknown.is_false() {
            let text = Scalar::text(self.uninterpreted(effect, Sort::string(), "the source of a copy", span));
            let node = if into_element { Node::opaque(text) } else { target.node.with_content(text) };
            cases.push((source.unknown.clone(), node));
        }
        for (present, item) in &source.items {
            let from_element = matches!(item.kind, Kind::Element(_));
            let node = if from_element && into_element {
                item.node.clone()
            } else {
                if from_element {
                    let nil = item.node.child(&nil_attribute());
                    let is_source = (!source.unknown.clone()).and(present.clone());
                    let is_nil = nil.present.clone().and(nil.scalar().as_boolean().1);
                    effect.fault(is_source.clone().and(is_nil), "selectionFailure");
                    let may_be_nil = Expr::all([is_source, item.node.open.clone(), !nil.present]);
                    self.may_fault(effect, may_be_nil, "selectionFailure", span);
                }
                let what = "the text of an element with children";
                target.node.with_content(self.text_unless(
                    effect,
                    &item.node.structured,
                    item.node.scalar(),
                    what,
                    span,
                ))
            };
            cases.push((present.clone(), node));
        }
        // Without a source the copy has faulted, and what it writes is undone.
        one_of(cases).unwrap_or_else(|| target.node.clone())
    }

    /// A partner link keeps only the address. Whether an engine understands anything but WS-Addressing is open.
    fn bind(&mut self, effect: &mut Effect, env: &Env, link: PartnerLinkId, source: &Nodes, span: Span) {
        let service_reference = Kind::Element(Some(QName::new(SERVICE_REFERENCES, "service-ref")));
        let (mut addresses, mut references) = (vec![], vec![]);
        for (present, item) in source.items.iter().filter(|(_, item)| item.kind == service_reference) {
            let is_source = (!source.unknown.clone()).and(present.clone());
            references.push(is_source.clone());
            let scheme = item.node.child(&Key::Attribute(QName::new("", "reference-scheme")));
            for namespace in ADDRESSING {
                let key = |local| Key::Element(QName::new(namespace, local), 0);
                let address = item.node.child(&key("EndpointReference")).child(&key("Address"));
                let is_scheme = scheme.scalar().equals(&Scalar::constant(namespace), &mut self.library());
                let plain = address.present.clone().and(!address.structured.clone());
                let text = address.scalar().map(|atom| match atom {
                    Atom::Constant(text) => Scalar::constant(trim(text)),
                    other => Scalar::text(other.spelling(&mut self.library())),
                });
                addresses.push((
                    Expr::all([is_source.clone(), plain, scheme.present.clone().implies(is_scheme)]),
                    text,
                ));
            }
        }
        addresses.retain(|(found, _)| !found.is_false());
        let unknown = !Expr::any(addresses.iter().map(|(found, _)| found.clone()));
        self.may_fault(effect, !Expr::any(references), MISMATCH, span);
        self.may_fault(effect, unknown.clone(), "unsupportedReference", span);
        let address = one_of(addresses).unwrap_or_else(|| Scalar::constant(""));
        let address = self.text_unless(effect, &unknown, address, "the address of a partner", span);
        self.write(effect, env.partner_links[&link], &[], Node::leaf(address));
    }

    /// The address that the process gave a partner link, or the empty text.
    pub(super) fn endpoint(&mut self, effect: &Effect, env: &Env, link: PartnerLinkId) -> Scalar {
        let node = env.partner_links.get(&link).map_or_else(Node::absent, |slot| self.read(effect, *slot));
        choose(&node.present, node.scalar(), Scalar::constant(""))
    }
}
