//! Parses XPath 1.0.
