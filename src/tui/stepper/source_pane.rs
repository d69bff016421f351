//! The Source pane: its marks, its line cursor, and the ways from it to the code and to an editor.

use std::path::Path;
use std::rc::Rc;

use super::Stepper;
use crate::debugger::{Direction, Motion, Target};
use crate::dialect;
use crate::syntax::NodeId;
use crate::term::{Pos, SourceFile, Term};
use crate::timeline::View;
use crate::tui::app::Effect;
use crate::tui::editor::Place;
use crate::tui::geometry::Pane;
use crate::tui::theme::{Role, Sign};
use crate::tui::view::source::{Browse, Mark, SourceRow, SourceView};

impl Stepper {
    /// The opened file, or the expression if there is nothing else.
    pub(super) fn main_file(&self) -> Option<Rc<SourceFile>> {
        let context = self.session.context();
        context.file.clone().or_else(|| context.expression.clone())
    }

    fn marks(&self) -> Vec<Mark> {
        let call = if self.moment.failure.is_some() { Role::Removed } else { Role::Call };
        let places = match self.previewed_place().or(self.look.pointed) {
            Some(pointed) => [(Some(pointed), Role::Call), (None, Role::Clause)],
            None => [(self.moment.place, call), (self.moment.clause, Role::Clause)],
        };
        let mark = |(place, role): (Option<Pos>, Role)| {
            let file = self.session.sources().file_of(place?)?;
            Some(Mark { bytes: file.span(place?), file, role })
        };
        places.into_iter().filter_map(mark).collect()
    }

    fn source_view(&self) -> SourceView<'_> {
        let (width, height) = self.room(Pane::Source);
        SourceView {
            theme: self.theme(),
            notation: Box::new(|file| self.is_in_dialect(file).then(|| self.notation())),
            margin: Box::new(|file, line| self.margin_sign(file, line)),
            marks: self.marks(),
            width,
            height,
        }
    }

    /// False for a file in another language, such as a header.
    fn is_in_dialect(&self, file: &SourceFile) -> bool {
        let is_main = self.main_file().is_some_and(|main| std::ptr::eq(&*main, file));
        is_main || file.path().is_none_or(|path| dialect::by_extension(path).is_some())
    }

    fn margin_sign(&self, file: &Rc<SourceFile>, line: usize) -> Option<Sign> {
        let bytes = file.line_span(line);
        let places = file.pos(bytes.start)..=file.pos(bytes.end);
        let is_here = |target: &Target| match target {
            Target::Line { file: name, line: wanted } => {
                *wanted == line && Path::new(file.name()).ends_with(name)
            }
            Target::Name(name) => self
                .survey
                .definition(name)
                .and_then(|it| it.name.origin().pos())
                .is_some_and(|pos| places.contains(&pos)),
        };
        let has_breakpoint = self.session.breakpoints().iter().any(|breakpoint| is_here(&breakpoint.target));
        has_breakpoint.then_some(("●", Role::Breakpoint)).or_else(|| self.survey.sign_within(&places))
    }

    pub(super) fn source_rows(&self) -> Vec<SourceRow> {
        let view = self.source_view();
        match (self.look.browse.as_ref().filter(|_| self.overlay.is_none()), self.main_file()) {
            (Some(browse), _) => view.browsing(browse, self.focus == Pane::Source),
            (None, Some(file)) => view.following((&file, self.first_line(&file))),
            (None, None) => Vec::new(),
        }
    }

    /// The line of the first form, which a licence may have pushed far down.
    fn first_line(&self, file: &SourceFile) -> usize {
        let place = self.session.timeline().form(0).and_then(|root| root.form.origin().pos());
        place.filter(|place| file.contains(*place)).map_or(1, |place| file.line_of(file.offset(place)))
    }

    /// Where the line cursor is, or would start.
    pub(super) fn source_cursor(&self) -> Option<Browse> {
        self.look.browse.clone().or_else(|| {
            let (file, line) = match self.marks().first() {
                Some(mark) => (mark.file.clone(), mark.line()),
                None => self.main_file().map(|file| (file.clone(), self.first_line(&file)))?,
            };
            let view = self.source_view();
            let first = self
                .source_rows()
                .into_iter()
                .find_map(|row| row.line)
                .filter(|first| Rc::ptr_eq(&first.0, &file));
            let in_sight = view.highest_top(&file, line, view.height)..=line;
            let top = first.map(|first| first.1).filter(|top| in_sight.contains(top));
            Some(Browse {
                top: top.unwrap_or_else(|| view.top_for(&file, line..line, view.height)),
                file,
                line,
            })
        })
    }

    pub(super) fn move_in_source(&mut self, direction: Direction) {
        if let Some(browse) = self.source_cursor() {
            let line =
                browse.line.saturating_add_signed(if direction == Direction::Forward { 1 } else { -1 });
            self.browse_to(Browse { line, ..browse });
        }
    }

    pub(super) fn click_in_source(&mut self, row: usize) {
        let rows = self.source_rows();
        let Some((file, line)) = rows.get(row).and_then(|row| row.line.clone()) else { return };
        let above = rows[..=row].iter().rev().map_while(|row| row.line.as_ref());
        self.browse_to(Browse { top: above.last().map_or(line, |first| first.1), file, line });
    }

    pub(super) fn slide_source(&mut self, rows: isize) {
        let Some(Browse { file, line, top }) = self.source_cursor() else { return };
        let view = self.source_view();
        let moved =
            top.saturating_add_signed(rows).clamp(1, view.highest_top(&file, file.line_count(), view.height));
        drop(view);
        let line = (line + moved).saturating_sub(top).clamp(1, file.line_count().max(1));
        self.look.browse = Some(Browse { file, line, top: moved });
    }

    /// Puts the line cursor there, and the structural cursor on the same code.
    fn browse_to(&mut self, Browse { file, line, top }: Browse) {
        let line = line.clamp(1, file.line_count().max(1));
        let highest = self.source_view().highest_top(&file, line, self.room(Pane::Source).1);
        self.look.browse = Some(Browse { file: file.clone(), line, top: top.max(highest).min(line) });

        let bytes = file.line_span(line);
        let places = file.pos(bytes.start)..=file.pos(bytes.end);
        let read = |index| self.session.context().form(&file, index).ok().flatten();
        let begun = (0..)
            .take_while(|_| self.is_in_dialect(&file))
            .map_while(read)
            .take_while(|form| form.origin().pos() <= Some(*places.end()));
        let Some(form) = begun.last() else { return };
        let view = View { focus: path_towards(&form, *places.start()), form, is_partial: false };
        self.look.by_hand.clear();
        (self.look.visiting, self.look.frame, self.look.code_top) =
            (Some((view, "as written".into())), None, None);
        if let Some(view) = self.code_view() {
            let is_on_line = |node: &NodeId| {
                view.layout.node(*node).term.origin().pos().is_some_and(|pos| places.contains(&pos))
            };
            self.put_cursor(&view, view.nodes().into_iter().find(is_on_line).unwrap_or(NodeId::ROOT));
        }
    }

    pub(super) fn visit_source_line(&mut self) {
        match self.source_cursor().zip(self.main_file()) {
            Some((browse, main)) if Rc::ptr_eq(&browse.file, &main) => self.jump(Motion::Line(browse.line)),
            _ => self.say("only the opened file's lines lead to steps"),
        }
    }

    /// Marks a place in Source until the next step.
    pub(super) fn point_at(&mut self, place: Pos) {
        (self.look.pointed, self.look.browse, self.is_zoomed) = (Some(place), None, false);
        if self.room(Pane::Source).1 == 0 {
            self.focus = Pane::Source;
        }
    }

    pub(super) fn show_definition(&mut self) {
        let Some(definition) = self.selected_macro() else { return self.say("the cursor is not on a macro") };
        match definition.name.origin().pos() {
            Some(place) => {
                self.point_at(place);
                self.say(format!("{} is defined at {}", definition.name(), self.place_name(Some(place))));
            }
            None => self.say(format!("{} is built in, and has no source", definition.name())),
        }
    }

    pub(super) fn edit(&mut self) {
        let browsed =
            self.look.browse.as_ref().map(|browse| browse.file.pos(browse.file.line_span(browse.line).start));
        let pointed = self.look.cursor.as_ref().and_then(|_| self.selected_code()?.origin().pos());
        let start = self.main_file().map(|file| file.pos(0));
        let on_disk = |pos: Pos| {
            let file = self.session.sources().file_of(pos)?;
            let location = file.locate(pos);
            Some(Place { path: file.path()?.to_owned(), line: location.line, column: location.column })
        };
        match [browsed, self.look.pointed, pointed, self.moment.place, start]
            .into_iter()
            .flatten()
            .find_map(on_disk)
        {
            Some(place) => self.effects.push_back(Effect::Edit(place)),
            None => self.say("this program is in no file; :write FILE saves it"),
        }
    }
}

/// The path to the innermost part that starts at or before a place.
fn path_towards(mut form: &Term, place: Pos) -> Vec<usize> {
    let mut path = Vec::new();
    while let Some((index, part)) =
        form.parts().enumerate().take_while(|(_, part)| part.origin().pos() <= Some(place)).last()
    {
        path.push(index);
        form = part;
    }
    path
}
