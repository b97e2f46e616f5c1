mod filters;
mod forms;
mod grammar;
mod lesson;
mod space;
mod vocabulary;
pub use lesson::*;
pub use vocabulary::Vocabulary;
pub use ecta::Limits;
