//! Parses a module, one top-level declaration at a time.

use std::ops::ControlFlow;
use std::sync::Arc;

use tree_sitter::{Node, Parser, Tree};

use crate::ast::{Declaration, Ident, Import, ItemKind, ItemList, Type};
use crate::blocks::{bracket_depth, items};
use crate::cpp::{Preprocessed, preprocess};
use crate::disguise::{SPACED_BRACKET, disguise};
use crate::extensions::pragma_flags;
use crate::lexer::{Token, TokenKind, is_constructor, is_keyword, tokens};
use crate::literate::unlit;
use crate::lower::{Fault, Lowering, Window, children, push_declaration};
use crate::{
    Extensions, Interrupt, MAX_BRACKETS, ParseOptions, Span, Symbol, line_end, line_start,
    with_deep_stack,
};

#[derive(Clone, Debug, Default)]
pub struct ParsedModule {
    pub text: Arc<str>,
    /// `text` with prose, directives and dead branches blanked out, at the same offsets.
    pub code: Arc<str>,
    /// The tokens of `code`, without comments and pragmas.
    pub tokens: Vec<Token>,
    pub options: ParseOptions,
    pub extensions: Extensions,
    /// `Main` if the module has no header.
    pub name: Symbol,
    /// From `module` to `where`.
    pub header: Option<Span>,
    pub exports: Option<ItemList>,
    pub imports: Vec<Import>,
    pub declarations: Vec<Declaration>,
    /// Each outermost `#if`, to the end of the line of its `#endif`.
    pub conditionals: Vec<Span>,
    pub problems: Vec<Problem>,
    /// Parsing was stopped, so declarations are missing.
    pub interrupted: bool,
}

/// Why a part of a module was left out.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Problem {
    pub span: Span,
    pub message: String,
}

/// Never fails: a declaration that cannot be read becomes a [`Problem`].
pub fn parse(text: &str, options: &ParseOptions, interrupt: &Interrupt) -> ParsedModule {
    with_deep_stack(|| parse_module(text, options, interrupt, false))
}

/// Reads no further than the imports.
pub fn parse_header(text: &str, options: &ParseOptions) -> ParsedModule {
    parse_module(text, options, &Interrupt::default(), true)
}

/// Reads a type, such as `Ord a => [a] -> a`.
pub fn parse_type(text: &str) -> Result<Type, String> {
    let source = format!("it :: {}", text.replace('\n', " "));
    let mut module = parse(&source, &ParseOptions::default(), &Interrupt::default());
    match (module.problems.pop(), module.declarations.pop(), module.declarations.is_empty()) {
        (None, Some(Declaration::Signature(_, ty)), true) => Ok(ty),
        (Some(problem), ..) => Err(problem.message),
        _ => Err(Fault::Syntax.to_string()),
    }
}

fn extensions_of(code: &str, options: &ParseOptions) -> Extensions {
    let pragmas = tokens(code, false)
        .take_while(|token| matches!(token.kind, TokenKind::Comment | TokenKind::Pragma))
        .filter(|token| token.kind == TokenKind::Pragma);
    let own: Vec<_> = pragmas.flat_map(|token| pragma_flags(&code[token.span.range()])).collect();
    Extensions::new(options.extensions.iter().map(String::as_str).chain(own), &options.ghc_version)
}

fn code_of(text: &str, options: &ParseOptions) -> Preprocessed {
    let mut code = if options.literate { unlit(text) } else { text.to_owned() };
    if code.starts_with('#') || code.contains("\n#") {
        let at_margin = |token: &Token| {
            token.kind == TokenKind::Operator
                && code[..token.span.start].chars().next_back().is_none_or(|c| c == '\n')
        };
        let lines: Vec<_> = tokens(&code, false)
            .filter(at_margin)
            .map(|token| token.span.start..line_end(&code, token.span.start))
            .collect();
        // Outside a comment a directive can mean nothing else, even if no project says that CPP is on.
        let has_directive = lines.iter().any(|line| code[line.clone()].starts_with("#if"));
        for line in lines {
            if code[line.clone()].starts_with("#!") {
                code.replace_range(line.clone(), &" ".repeat(line.len()));
            }
        }
        let preprocessed = preprocess(&code, options);
        let extensions = extensions_of(&preprocessed.code, options);
        if extensions.has("CPP") || has_directive && !extensions.has("QuasiQuotes") {
            return preprocessed;
        }
    }
    Preprocessed { code, conditionals: Vec::new() }
}

fn parse_module(
    text: &str,
    options: &ParseOptions,
    interrupt: &Interrupt,
    header_only: bool,
) -> ParsedModule {
    let Preprocessed { code, conditionals } = code_of(text, options);
    let extensions = extensions_of(&code, options);
    let mut tokens: Vec<_> = tokens(&code, extensions.has("QuasiQuotes")).collect();
    let disguised = disguise(&code, &tokens, &extensions);
    tokens.retain(|token| !matches!(token.kind, TokenKind::Comment | TokenKind::Pragma));

    let module = ParsedModule {
        text: text.into(),
        options: options.clone(),
        extensions,
        name: "Main".into(),
        conditionals,
        ..ParsedModule::default()
    };
    let mut parser = Parser::new();
    parser
        .set_language(&tree_sitter_haskell::LANGUAGE.into())
        .expect("the grammar fits tree-sitter");
    let mut reader = Reader { code: &code, disguised, parser, interrupt, module };
    let body = reader.header(&tokens);
    for item in items(&code, body) {
        if header_only && reader.text(item[0]) != "import" {
            break;
        }
        reader.item(item);
        if interrupt.is_due() {
            reader.module.interrupted = true;
            break;
        }
    }
    let module = reader.module;
    ParsedModule { code: code.into(), tokens, ..module }
}

struct Reader<'a> {
    code: &'a str,
    disguised: Vec<u8>,
    parser: Parser,
    interrupt: &'a Interrupt,
    module: ParsedModule,
}

fn extent(tokens: &[Token]) -> Span {
    Span { start: tokens[0].span.start, end: tokens[tokens.len() - 1].span.end }
}

impl<'a> Reader<'a> {
    fn text(&self, token: Token) -> &'a str {
        &self.code[token.span.range()]
    }

    fn position_of(&self, word: &str, tokens: &[Token]) -> Option<usize> {
        tokens.iter().position(|&token| self.text(token) == word)
    }

    /// Reads the header, and returns the tokens that are left to read.
    fn header<'t>(&mut self, tokens: &'t [Token]) -> &'t [Token] {
        let [first, name, ..] = *tokens else { return tokens };
        if self.text(first) != "module" {
            return tokens;
        }
        self.module.name = self.text(name).into();
        let keyword = self.position_of("where", tokens).unwrap_or(1);
        let import = self.position_of("import", &tokens[..keyword]);
        let (header, body) = tokens.split_at(import.unwrap_or(keyword + 1));
        self.module.header = Some(extent(header));
        self.item(header);
        body
    }

    fn item(&mut self, tokens: &[Token]) {
        let Err(fault) = self.read(tokens) else { return };
        if matches!(self.text(tokens[0]), "class" | "instance")
            && self.blank_broken_members(tokens)
            && self.read(tokens).is_ok()
        {
            return;
        }
        self.report(tokens, fault);
        self.module.declarations.extend(self.broken(tokens));
    }

    fn report(&mut self, tokens: &[Token], fault: Fault) {
        self.module.problems.push(Problem { span: extent(tokens), message: fault.to_string() });
    }

    /// So that an error in one method does not cost the others, nor the instance.
    fn blank_broken_members(&mut self, tokens: &[Token]) -> bool {
        let Some(keyword) = self.position_of("where", tokens) else { return false };
        let mut blanked = false;
        for member in items(self.code, &tokens[keyword + 1..]) {
            if !matches!(self.text(member[0]), "type" | "data" | "newtype" | "default")
                && let Err(fault) = self.tree(member)
            {
                self.report(member, fault);
                self.disguised[extent(member).range()].fill(b' ');
                blanked = true;
            }
        }
        blanked
    }

    fn broken(&self, tokens: &[Token]) -> Option<Declaration> {
        let (kind, token) = match self.text(tokens[0]) {
            "data" | "newtype" | "type" | "class" => (ItemKind::Type, *tokens.get(1)?),
            _ => (ItemKind::Value, tokens[0]),
        };
        let text = self.text(token);
        let plausible = token.kind == TokenKind::Word
            && !is_keyword(text)
            && is_constructor(text) == (kind == ItemKind::Type);
        let name = Ident { qualifier: Symbol::default(), text: text.into(), span: token.span };
        plausible.then_some(Declaration::Broken(kind, name))
    }

    /// A tree without errors.
    fn tree(&mut self, tokens: &[Token]) -> Result<(Tree, Window), Fault> {
        if bracket_depth(self.code, tokens) > MAX_BRACKETS {
            return Err(Fault::TooManyBrackets);
        }
        let Span { start, end } = extent(tokens);
        let mut window = Window { start: line_start(self.code, start), added: Vec::new() };
        let margin = self.disguised[window.start..start].iter();
        let mut source: Vec<_> =
            margin.map(|&byte| if byte == b'\t' { byte } else { b' ' }).collect();
        for &byte in self.disguised[start..end].iter().chain(b"\n") {
            if byte == SPACED_BRACKET {
                window.added.push(source.len() + 1);
                source.extend(b"[ ");
            } else {
                source.push(byte);
            }
        }
        // Recovery from an error can take long, and its result would not be used.
        let mut progress =
            |state: &tree_sitter::ParseState| match state.has_error() || self.interrupt.is_due() {
                true => ControlFlow::Break(()),
                false => ControlFlow::Continue(()),
            };
        let options = tree_sitter::ParseOptions::new().progress_callback(&mut progress);
        let mut input = |offset: usize, _| source.get(offset..).unwrap_or_default();
        let tree = self.parser.parse_with_options(&mut input, None, Some(options));
        self.parser.reset();
        tree.filter(|tree| !tree.root_node().has_error())
            .map(|tree| (tree, window))
            .ok_or(Fault::Syntax)
    }

    fn read(&mut self, tokens: &[Token]) -> Result<(), Fault> {
        let (tree, window) = self.tree(tokens)?;
        let lowering = Lowering::new(self.code, window);
        for section in children(tree.root_node()) {
            if let Some(exports) = section.child_by_field_name("exports") {
                self.module.exports = Some(lowering.item_list(exports)?);
            } else if section.kind() != "header" {
                children(section).into_iter().try_for_each(|node| self.add(&lowering, node))?;
            }
        }
        Ok(())
    }

    fn add(&mut self, lowering: &Lowering, node: Node) -> Result<(), Fault> {
        if node.kind() == "import" {
            self.module.imports.push(lowering.import(node)?);
            return Ok(());
        }
        let splices = self.module.extensions.has("TemplateHaskell")
            || self.module.extensions.has("QuasiQuotes");
        match lowering.declaration(node)? {
            Some(Declaration::Splice) if !splices => return Err(Fault::Syntax),
            Some(declaration) => push_declaration(&mut self.module.declarations, declaration),
            None => {}
        }
        Ok(())
    }
}
