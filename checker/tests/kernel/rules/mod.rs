//! Every rule of both languages: `table` says what each demands, `uniform` holds the kernel to that.

mod calls;
pub mod case;
mod special;
pub mod table;
mod uniform;
