//! Boolean formulas with `!`, `&&`, `||` and brackets, as in cabal's conditions and ranges.

const MAX_DEPTH: usize = 64;

/// `None` if `text` is malformed. `atom` judges what lies between the connectives, such as
/// `>= 1.2` or `impl(ghc >= 9)`.
pub(crate) fn evaluate(text: &str, atom: &dyn Fn(&str) -> bool) -> Option<bool> {
    let mut formula = Formula { rest: text, atom };
    let value = formula.disjunction(0)?;
    formula.rest.trim().is_empty().then_some(value)
}

struct Formula<'a> {
    rest: &'a str,
    atom: &'a dyn Fn(&str) -> bool,
}

impl Formula<'_> {
    fn eat(&mut self, token: &str) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn disjunction(&mut self, depth: usize) -> Option<bool> {
        let mut any = false;
        loop {
            let mut all = self.operand(depth)?;
            while self.eat("&&") {
                all &= self.operand(depth)?;
            }
            any |= all;
            if !self.eat("||") {
                return Some(any);
            }
        }
    }

    fn operand(&mut self, depth: usize) -> Option<bool> {
        if depth > MAX_DEPTH {
            return None;
        }
        if self.eat("!") {
            return Some(!self.operand(depth + 1)?);
        }
        if self.eat("(") {
            let value = self.disjunction(depth + 1)?;
            return self.eat(")").then_some(value);
        }
        let mut open = 0;
        let end = self.rest.find(|c| {
            let ends = open == 0 && "&|)".contains(c);
            open += i32::from(c == '(') - i32::from(c == ')');
            ends
        });
        let (atom, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        Some(atom.trim()).filter(|atom| !atom.is_empty()).map(self.atom)
    }
}
