//! A macro call's clause and expansion, or why it has none.

use std::path::Path;

use lsp_types::{Hover, HoverContents, HoverParams, MarkupContent, MarkupKind};

use super::Server;
use crate::debugger::{CallExpansion, Form};

const WIDTH: usize = 72;

/// A form of more nodes is cut to `CUT` characters.
const LAID_OUT: u32 = 2000;
const CUT: usize = 2000;

enum Block {
    Sentence(String),
    Code(String),
}

impl Server {
    pub(super) fn hover(&self, path: &Path, params: HoverParams) -> Option<Hover> {
        let (line, column) = self.line_and_column(path, params.text_document_position_params.position)?;
        let recording = self.workspace.recording(path)?;
        let call = recording.call_at(line, column)?;
        let blocks = match call.outcome {
            Ok(expanded) => blocks(&call.name, &expanded),
            Err(why) => vec![Block::Sentence(why)],
        };
        let is_markdown = self.client.reads_markdown;
        let texts = blocks.into_iter().map(|block| match block {
            Block::Code(code) if is_markdown => fenced(&code, "lisp"),
            Block::Sentence(text) if is_markdown && !is_safe_as_markdown(&text) => fenced(&text, "text"),
            Block::Sentence(text) | Block::Code(text) => text,
        });
        let kind = if is_markdown { MarkupKind::Markdown } else { MarkupKind::PlainText };
        Some(Hover {
            contents: HoverContents::Markup(MarkupContent {
                kind,
                value: texts.collect::<Vec<_>>().join("\n\n"),
            }),
            range: Some(self.range(&recording.main_source()?, &call.place)),
        })
    }
}

fn blocks(name: &str, expanded: &CallExpansion) -> Vec<Block> {
    let text =
        |form: &Form| if form.size() > LAID_OUT { form.text_within(CUT) } else { form.laid_out(WIDTH) };
    let clause = if expanded.pattern.is_some() { ", clause 1 of 1" } else { "" };
    let mut blocks =
        vec![Block::Sentence(expanded.choice.clone().unwrap_or_else(|| format!("{name}{clause}")))];
    blocks.extend(expanded.pattern.as_ref().map(text).map(Block::Code));
    blocks.extend(
        expanded
            .instance
            .as_ref()
            .map(|call| Block::Sentence(format!("As generated for the call on line {}.", call.line))),
    );
    let [one_step, users_only, whole] =
        [Some(&expanded.one_step), expanded.users_only.as_ref(), expanded.whole.as_ref()]
            .map(|it| it.map(text));
    let stages = [
        (
            if whole == one_step { "One step, which is the whole expansion:" } else { "One step:" },
            one_step.clone(),
        ),
        (
            "With all of your macros expanded:",
            users_only.filter(|it| ![&one_step, &whole].map(Option::as_ref).contains(&Some(it))),
        ),
        ("The whole expansion:", whole.clone().filter(|_| whole != one_step)),
    ];
    for (title, code) in stages {
        blocks.extend(code.into_iter().flat_map(|code| [Block::Sentence(title.into()), Block::Code(code)]));
    }
    blocks.extend(whole.is_none().then(|| Block::Sentence("The expansion fails further in.".into())));
    blocks
}

/// The fence is longer than any run of backticks in the text, so nothing in it can end the block.
fn fenced(text: &str, language: &str) -> String {
    let longest = text.split(|it| it != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest.max(2) + 1);
    format!("{fence}{language}\n{text}\n{fence}")
}

/// Whether Markdown would show a sentence as it is, but for setting the names in backquotes as code.
fn is_safe_as_markdown(sentence: &str) -> bool {
    let pieces: Vec<&str> = sentence.split('`').collect();
    let is_words = |text: &str| text.chars().all(|it| it.is_alphanumeric() || " ,.:;'-?!+=%/()".contains(it));
    let is_name = |text: &str| !text.is_empty() && !text.contains([' ', '(', ')', '\n']);
    let is_safe =
        |(index, piece): (usize, &&str)| if index % 2 == 0 { is_words(piece) } else { is_name(piece) };
    sentence.starts_with(char::is_alphabetic)
        && pieces.len() % 2 == 1
        && !sentence.contains("``")
        && pieces.iter().enumerate().all(is_safe)
}
