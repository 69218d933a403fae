//! Declared types, and the sort that a written type stands for.

use super::names::{Global, expect_distinct};
use super::{At, Lowering, counted};
use crate::diagnostic::{Checked, Diagnostic, Failure, fail};
use crate::syntax::{Item, Name, Type, TypeBody};
use picert_checker::{Op, Sort, SortDecl};

#[derive(Clone, Copy)]
pub enum TypeEntry<'a> {
    Waiting(&'a Name, &'a TypeBody),
    Resolving,
    /// `None` if its declaration has an error.
    Resolved(Option<Sort>),
}

const BUILT_IN: &[(&str, usize, &str)] = &[
    ("bool", 0, "bool"),
    ("int", 0, "int"),
    ("option", 1, "option<T>"),
    ("list", 1, "list<T>"),
    ("map", 2, "map<K, V>"),
];

impl<'a> Lowering<'a> {
    pub fn declare_types(&mut self, items: &'a [Item]) {
        let mut declared = vec![];
        for item in items {
            if let Item::Type(name, body) = item {
                let entry = TypeEntry::Waiting(name, body);
                declared.extend(self.attempt(|this| this.types.declare(name, entry).map(|()| name)));
            }
        }
        for name in declared {
            self.attempt(|this| this.named_sort(name));
        }
    }

    pub fn sort(&mut self, ty: &Type) -> Checked<Sort> {
        let Type { name, args } = ty;
        let own = self.types.get(&name.text).is_some();
        let built_in = BUILT_IN.iter().find(|entry| entry.0 == name.text && !(own && args.is_empty()));
        let Some(&(_, arity, form)) = built_in else {
            let sort = self.named_sort(name)?;
            return if args.is_empty() {
                Ok(sort)
            } else {
                fail(name.span, format!("`{}` takes no types", name.text))
            };
        };
        if args.len() != arity {
            return fail(
                name.span,
                format!("`{}` takes {}: write `{form}`", name.text, counted(arity, "type")),
            );
        }
        let parts = args.iter().map(|arg| self.descend(arg.name.span, |this| this.sort(arg)));
        let decl = match (name.text.as_str(), parts.collect::<Checked<Vec<Sort>>>()?.as_slice()) {
            ("bool", _) => SortDecl::Bool,
            ("option", &[content]) => SortDecl::Option(content),
            ("list", &[element]) => SortDecl::List(element),
            ("map", &[key, value]) => SortDecl::Map(key, value),
            _ => SortDecl::Int,
        };
        self.logic.sort(decl).at(name.span)
    }

    /// A type that the model declares, above or below.
    pub fn named_sort(&mut self, name: &Name) -> Checked<Sort> {
        match self.types.get(&name.text).copied() {
            Some(TypeEntry::Resolved(sort)) => sort.ok_or(Failure::Reported),
            Some(TypeEntry::Resolving) => {
                fail(name.span, format!("the type `{}` contains itself", name.text))
            }
            Some(TypeEntry::Waiting(name, body)) => {
                self.types.set(name, TypeEntry::Resolving);
                let sort = self.attempt(|this| this.descend(name.span, |this| this.resolve_type(name, body)));
                self.types.set(name, TypeEntry::Resolved(sort));
                sort.ok_or(Failure::Reported)
            }
            None => Diagnostic::error(name.span, format!("unknown type `{}`", name.text))
                .suggest(&name.text, self.types.names().chain(BUILT_IN.iter().map(|entry| entry.0)))
                .fail(),
        }
    }

    fn resolve_type(&mut self, name: &Name, body: &TypeBody) -> Checked<Sort> {
        let decl = match body {
            TypeBody::Declared => SortDecl::Declared(name.text.clone()),
            TypeBody::Alias(ty) => return self.sort(ty),
            TypeBody::Enum(variants) => return self.enumeration(name, variants),
            TypeBody::Record(fields) if fields.is_empty() => {
                return fail(name.span, "a record needs a field");
            }
            TypeBody::Record(fields) => {
                expect_distinct(fields.iter().map(|field| &field.name))?;
                let fields = fields.iter().map(|field| Ok((field.name.text.clone(), self.sort(&field.ty)?)));
                SortDecl::Record(name.text.clone(), fields.collect::<Checked<_>>()?)
            }
        };
        self.logic.sort(decl).at(name.span)
    }

    fn enumeration(&mut self, name: &Name, variants: &[Name]) -> Checked<Sort> {
        if variants.is_empty() {
            return fail(name.span, "an enum needs a variant");
        }
        let declare = |variant| self.attempt(|this| this.globals.declare(variant, Global::Broken));
        if variants.iter().filter_map(declare).count() < variants.len() {
            return Err(Failure::Reported);
        }
        let names = variants.iter().map(|variant| variant.text.clone()).collect();
        let sort = self.logic.sort(SortDecl::Enum(name.text.clone(), names)).at(name.span)?;
        for (position, variant) in (0..).zip(variants) {
            let value = self.term(Op::Variant(sort, position), &[], variant.span)?;
            self.globals.set(variant, Global::Value(value));
        }
        Ok(sort)
    }

    /// The sort as the user would write it.
    pub fn type_name(&self, sort: Sort) -> String {
        match self.logic.sort_decl(sort) {
            SortDecl::Bool => "bool".into(),
            SortDecl::Int => "int".into(),
            SortDecl::Declared(name) | SortDecl::Enum(name, _) | SortDecl::Record(name, _) => name.clone(),
            &SortDecl::Option(content) => format!("option<{}>", self.type_name(content)),
            &SortDecl::List(element) => format!("list<{}>", self.type_name(element)),
            &SortDecl::Map(key, value) => format!("map<{}, {}>", self.type_name(key), self.type_name(value)),
        }
    }

    /// "expected a list, found `int`".
    pub fn mismatch<T>(&self, span: crate::Span, expected: &str, found: Sort) -> Checked<T> {
        fail(span, format!("expected {expected}, found `{}`", self.type_name(found)))
    }

    /// The position and sort of a record's field.
    pub fn field(&self, record: Sort, field: &Name) -> Checked<(u32, Sort)> {
        let missing = Diagnostic::error(
            field.span,
            format!("`{}` has no field `{}`", self.type_name(record), field.text),
        );
        let SortDecl::Record(_, fields) = self.logic.sort_decl(record) else { return missing.fail() };
        match fields.iter().position(|candidate| candidate.0 == field.text) {
            Some(position) => Ok((position as u32, fields[position].1)),
            None => missing.suggest(&field.text, fields.iter().map(|field| field.0.as_str())).fail(),
        }
    }

    /// What an option, a list or a map holds.
    pub fn content(&self, container: Sort) -> Option<Sort> {
        match *self.logic.sort_decl(container) {
            SortDecl::Option(content) | SortDecl::List(content) | SortDecl::Map(_, content) => Some(content),
            _ => None,
        }
    }
}
