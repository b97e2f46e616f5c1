//! Lists all models of a formula: `cargo run --example sat -- FILE.cnf`.

mod dimacs;
mod encoding;

use std::process::ExitCode;

fn run() -> Result<(), String> {
    let path = std::env::args().nth(1).ok_or("usage: sat FILE.cnf")?;
    let text = std::fs::read_to_string(&path).map_err(|cause| format!("{path}: {cause}"))?;
    let models =
        encoding::models(&dimacs::parse(&text).map_err(|cause| format!("{path}: {cause}"))?);
    println!("s {}", if models.is_empty() { "UNSATISFIABLE" } else { "SATISFIABLE" });
    for model in models {
        let literals =
            model.iter().zip(1..).map(|(&value, n)| format!("{} ", if value { n } else { -n }));
        println!("v {}0", literals.collect::<String>());
    }
    Ok(())
}

fn main() -> ExitCode {
    match run() {
        Ok(()) => ExitCode::SUCCESS,
        Err(message) => {
            eprintln!("{message}");
            ExitCode::from(2)
        }
    }
}
