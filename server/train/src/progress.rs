//! Progress, on a terminal and in a log alike.

use std::io::IsTerminal;

use indicatif::{ProgressBar, ProgressStyle};

pub struct Progress(ProgressBar);

impl Progress {
    pub fn new(stage: &'static str, total: usize) -> Self {
        let style = ProgressStyle::with_template("{prefix} {bar:30} {pos}/{len} {eta} {wide_msg}");
        let style = style.expect("the template is well formed");
        Self(ProgressBar::new(total as u64).with_style(style).with_prefix(stage))
    }

    pub fn advance(&self, message: String) {
        let Self(bar) = self;
        bar.inc(1);
        if !std::io::stderr().is_terminal() {
            eprintln!(
                "{} {}/{}: {message}",
                bar.prefix(),
                bar.position(),
                bar.length().unwrap_or(0)
            );
        }
        bar.set_message(message);
    }
}
