//! Reads formulas in the DIMACS CNF format.

/// The encoding has a child for each variable in each clause, so it suits only small formulas.
const MAX_VARIABLES: usize = 10_000;

#[derive(Debug, PartialEq, Eq)]
pub struct Formula {
    pub variables: usize,
    /// A literal is a variable, counted from 0, and the value that makes the literal true.
    pub clauses: Vec<Vec<(usize, bool)>>,
}

pub fn parse(text: &str) -> Result<Formula, String> {
    let (mut variables, mut clauses, mut clause) = (None, Vec::new(), Vec::new());
    for (index, line) in text.trim_start_matches('\u{feff}').lines().enumerate() {
        let fault = |cause: String| format!("line {}: {cause}", index + 1);
        let words: Vec<_> = line.split_whitespace().collect();
        match (&words[..], variables) {
            ([], _) => {}
            ([first, ..], _) if first.starts_with('c') => {}
            // SATLIB's files end like this.
            (["%"], Some(_)) => break,
            (["p", "cnf", count, _], None) => {
                let count = count.parse().ok().filter(|&count| count <= MAX_VARIABLES);
                variables =
                    Some(count.ok_or_else(|| {
                        fault(format!("expected at most {MAX_VARIABLES} variables"))
                    })?);
            }
            (_, None) => return Err(fault("expected `p cnf VARIABLES CLAUSES`".into())),
            (_, Some(count)) => {
                for word in words {
                    match word.parse::<isize>() {
                        Ok(0) => clauses.push(std::mem::take(&mut clause)),
                        Ok(literal) if literal.unsigned_abs() <= count => {
                            clause.push((literal.unsigned_abs() - 1, literal > 0));
                        }
                        _ => {
                            return Err(fault(format!(
                                "`{word}` is not a literal of {count} variables"
                            )));
                        }
                    }
                }
            }
        }
    }
    clauses.extend((!clause.is_empty()).then_some(clause));
    Ok(Formula { variables: variables.ok_or("the `p cnf` line is missing")?, clauses })
}
