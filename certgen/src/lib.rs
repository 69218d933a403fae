//! Turns a model into a certificate.
