//! Haskell types, scopes and inference.
//!
//! [`check_module`] declares a module's types, resolves its names, infers the declarations that its
//! holes need, and gives each hole a [`Goal`].

mod built_in;
mod check;
mod declare;
mod display;
mod environment;
mod goal;
mod infer;
mod lookup;
mod model;
mod resolve;
mod scope;
mod site;
mod term;

pub use check::{
    CheckOptions, CheckedModule, Cutter, Function, Hole, Importable, MAX_HOLES, Mismatch,
    ModuleNames, Piece, Summary, Verdict, check_module, functions, summarise,
};
pub use goal::{MAX_CONSTRUCTORS, Matched};
pub use infer::MAX_TYPE_SIZE;
pub use inhabit_syntax::Extensions;
pub use lookup::{declaration_of, siblings};
pub use model::*;
pub use resolve::types::parse_type;
pub use resolve::{Part, binders, call};
pub use scope::Scope;
pub use site::{Equation, Place, Site};
