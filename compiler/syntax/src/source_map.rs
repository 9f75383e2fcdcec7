//! The text of every file that was read, and the way from a span back to a line and column.

use crate::Span;
use std::fmt;
use std::sync::OnceLock;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct FileId(u32);

#[derive(Debug, Default)]
pub struct SourceMap {
    files: Vec<SourceFile>,
}

#[derive(Debug)]
pub struct SourceFile {
    /// The path as messages show it.
    pub name: String,
    /// Decoded, with `\n` for every line ending.
    pub text: String,
    /// Whether the file belongs to the library embedded in the compiler.
    pub is_library: bool,
    /// The offset of the first byte.
    pub start: u32,
    line_starts: OnceLock<Vec<u32>>,
}

/// Prints as `file:line:column`. Both count from 1, and columns count characters.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Location<'a> {
    pub file: &'a str,
    pub line: usize,
    pub column: usize,
}

impl SourceMap {
    /// Returns `None` if the offset space, which holds 4 GB, is full.
    pub fn add(&mut self, name: String, text: String, is_library: bool) -> Option<FileId> {
        // The gap of one byte gives the end of each file an offset of its own.
        let start = self.files.last().map_or(1, |last| last.start + last.text.len() as u32 + 1);
        u32::try_from(start as usize + text.len() + 1).ok()?;
        self.files.push(SourceFile { name, text, is_library, start, line_starts: OnceLock::new() });
        Some(FileId(self.files.len() as u32 - 1))
    }

    pub fn file(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }

    pub fn files(&self) -> &[SourceFile] {
        &self.files
    }

    /// The file that `span` starts in. `Span::NONE` has none.
    pub fn file_of(&self, span: Span) -> Option<&SourceFile> {
        self.files[..self.files.partition_point(|file| file.start <= span.start)].last()
    }

    /// Whether `span` is in one of the program's own files.
    pub fn is_users(&self, span: Span) -> bool {
        self.file_of(span).is_some_and(|file| !file.is_library)
    }

    pub fn location(&self, span: Span) -> Option<Location<'_>> {
        let file = self.file_of(span)?;
        let offset = file.range(span).start;
        let line = file.line_of(offset);
        let column = file.text[file.line_range(line).start..offset].chars().count() + 1;
        Some(Location { file: &file.name, line, column })
    }

    /// The file and line that `span` starts in. Unlike a column, they are quick to find in a long line.
    pub fn line(&self, span: Span) -> Option<(&SourceFile, usize)> {
        self.file_of(span).map(|file| (file, file.line_of(file.range(span).start)))
    }

    pub fn last_users_file(&self) -> Option<&SourceFile> {
        self.files.iter().rfind(|file| !file.is_library)
    }

    /// The source text under `span`.
    pub fn text(&self, span: Span) -> &str {
        self.file_of(span).map_or("", |file| &file.text[file.range(span)])
    }
}

impl SourceFile {
    /// The part of `text` that `span`, which starts in this file, covers.
    pub fn range(&self, span: Span) -> std::ops::Range<usize> {
        let local = |offset: u32| self.text.floor_char_boundary((offset - self.start) as usize);
        local(span.start)..local(span.end.max(span.start))
    }

    /// The line, counted from 1, that holds this offset into `text`.
    pub fn line_of(&self, offset: usize) -> usize {
        self.line_starts().partition_point(|&start| start as usize <= offset)
    }

    /// The part of `text` that is this line, without its ending.
    pub fn line_range(&self, line: usize) -> std::ops::Range<usize> {
        let starts = self.line_starts();
        starts[line - 1] as usize..starts.get(line).map_or(self.text.len(), |&next| next as usize - 1)
    }

    fn line_starts(&self) -> &[u32] {
        self.line_starts.get_or_init(|| {
            let after_newlines = self.text.match_indices('\n').map(|(offset, _)| offset as u32 + 1);
            std::iter::once(0).chain(after_newlines).collect()
        })
    }
}

impl fmt::Display for Location<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}:{}:{}", self.file, self.line, self.column)
    }
}
