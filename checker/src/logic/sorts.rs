//! Sorts, and the sort of each operator.

use super::{Logic, MAX_DEPTH};
use crate::error::lookup;
use crate::*;
use hashbrown::HashSet;

const MAX_NAME: usize = 256;
/// Words that would make a printed formula or sort ambiguous.
const RESERVED: &[&str] =
    &["true", "false", "none", "some", "if", "then", "else", "forall", "exists", "bool", "int"];

/// Names are ASCII, so that two that look alike are alike.
pub(crate) fn check_name(name: &str) -> Result<()> {
    require!(name.len() <= MAX_NAME, Name, "a text of more than {MAX_NAME} bytes cannot be a name");
    let plain = name.starts_with(|c: char| c.is_ascii_alphabetic() || c == '_')
        && name.chars().all(|c| c.is_ascii_alphanumeric() || c == '_' || c == '$')
        && !RESERVED.contains(&name);
    require!(plain, Name, "{name:?} cannot be a name");
    Ok(())
}

pub(crate) fn check_names<'a>(names: impl IntoIterator<Item = &'a String>) -> Result<()> {
    let mut seen = HashSet::new();
    for name in names {
        check_name(name)?;
        require!(seen.insert(name), Name, "`{name}` is declared twice");
    }
    Ok(())
}

impl Logic {
    /// Finds or adds a sort.
    pub fn sort(&mut self, decl: SortDecl) -> Result<Sort> {
        if let Some(&sort) = self.sort_numbers.get(&decl) {
            return Ok(sort);
        }
        let parts: Vec<Sort> = match &decl {
            SortDecl::Bool | SortDecl::Int => vec![],
            SortDecl::Declared(name) => check_name(name).map(|()| vec![])?,
            SortDecl::Enum(name, variants) => {
                check_name(name)?;
                require!(!variants.is_empty(), Sort, "the enum {name:?} is empty");
                check_names(variants).map(|()| vec![])?
            }
            SortDecl::Record(name, fields) => {
                check_name(name)?;
                require!(!fields.is_empty(), Sort, "the record {name:?} has no field");
                check_names(fields.iter().map(|field| &field.0))?;
                fields.iter().map(|field| field.1).collect()
            }
            SortDecl::Option(part) | SortDecl::List(part) => vec![*part],
            SortDecl::Map(key, value) => vec![*key, *value],
        };
        let mut size = 1;
        for part in parts {
            size += lookup(&self.sort_sizes, part.0, "sort")?;
            require!(size <= MAX_DEPTH, Limit, "a sort has more than {MAX_DEPTH} parts");
        }
        let sort = Sort(self.sorts.len() as u32);
        self.sort_numbers.insert(decl.clone(), sort);
        self.sorts.push(decl);
        self.sort_sizes.push(size);
        Ok(sort)
    }

    pub fn sort_decl(&self, sort: Sort) -> &SortDecl {
        &self.sorts[sort.index()]
    }

    pub(crate) fn sort_size(&self, sort: Sort) -> u32 {
        self.sort_sizes[sort.index()]
    }

    pub fn var_sort(&self, var: Var) -> Sort {
        self.vars[var.index()].sort
    }

    pub(super) fn infer_sort(&mut self, op: &Op, args: &[Term]) -> Result<Sort> {
        const BOOL: Sort = Sort::BOOL;
        const INT: Sort = Sort::INT;
        self.expect_distinct(op.binders(), Kind::Logical)?;
        let args: Vec<Sort> = args.iter().map(|&arg| self.sort_of(arg)).collect();
        // The sort that the operator names, or else that of the collection among its arguments.
        let main = match *op {
            Op::Variant(sort, _) | Op::Make(sort) | Op::None(sort) | Op::Nil(sort) => sort,
            Op::Cons => args.last().copied().unwrap_or(BOOL),
            _ => args.first().copied().unwrap_or(BOOL),
        };
        Ok(match (op, args.as_slice(), lookup(&self.sorts, main.0, "sort")?) {
            (Op::Var(var), [], _) => lookup(&self.vars, var.0, "variable")?.sort,
            (Op::Bool(_), [], _) | (Op::Not, [BOOL], _) | (Op::Implies, [BOOL, BOOL], _) => BOOL,
            (Op::And | Op::Or, [_, _, ..], _) if args.iter().all(|&sort| sort == BOOL) => BOOL,
            (Op::Eq, [left, right], _) if left == right => BOOL,
            (Op::Ite, [BOOL, yes, no], _) if yes == no => *yes,
            (Op::Le | Op::Lt, [INT, INT], _) => BOOL,
            (Op::Int(_), [], _) | (Op::Neg, [INT], _) => INT,
            (Op::Add | Op::Sub | Op::Mul | Op::Div | Op::Mod, [INT, INT], _) => INT,
            (Op::Forall(vars) | Op::Exists(vars), [BOOL], _) if !vars.is_empty() => BOOL,
            (Op::Lambda(var), [body], _) => self.sort(SortDecl::Map(self.var_sort(*var), *body))?,
            (Op::Call(def), _, _) => {
                let called = lookup(&self.definitions, def.0, "definition")?;
                let fits = called.params.iter().map(|&param| self.var_sort(param)).eq(args);
                require!(fits, Sort, "`{}` does not take these arguments", called.name);
                called.result
            }
            (Op::Get, [_, k], SortDecl::Map(key, value)) if k == key => *value,
            (Op::Put, [_, k, v], SortDecl::Map(key, value)) if k == key && v == value => main,
            (Op::Variant(_, i), [], SortDecl::Enum(_, all)) if (*i as usize) < all.len() => main,
            (Op::Make(_), _, SortDecl::Record(_, all)) if all.iter().map(|f| &f.1).eq(&args) => main,
            (Op::Field(i), [_], SortDecl::Record(_, all)) => lookup(all, *i, "field")?.1,
            (Op::None(_), [], SortDecl::Option(_)) | (Op::Nil(_), [], SortDecl::List(_)) => main,
            (Op::Some, [content], _) => self.sort(SortDecl::Option(*content))?,
            (Op::The, [_], SortDecl::Option(content)) => *content,
            (Op::Cons, [x, _], SortDecl::List(element)) if x == element => main,
            (Op::Push | Op::Remove, [_, x], SortDecl::List(element)) if x == element => main,
            (Op::Contains, [_, x], SortDecl::List(element)) if x == element => BOOL,
            (Op::Head, [_], SortDecl::List(x)) | (Op::Nth, [_, INT], SortDecl::List(x)) => *x,
            (Op::Tail, [_], SortDecl::List(_)) => main,
            (Op::Len, [_], SortDecl::List(_)) => INT,
            (Op::Distinct, [_], SortDecl::List(_)) => BOOL,
            (op, _, _) => reject!(Sort, "{:.60} does not take these arguments", format!("{op:?}")),
        })
    }
}
