//! Variables, XPath, copies and the spec file, on small processes of a ticket office.

mod copies;
mod differential;
mod expressions;
mod limits;
mod outcomes;
mod spec_errors;
mod support;
mod times;
mod validation;
