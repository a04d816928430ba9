//! Finding cases. The order is fixed by their paths, so that shards agree between machines.
//!
//! Only a wrong path from the user is an error. Whatever is wrong below it is a [`Problem`] of one
//! file or folder, and the search goes on.
//!
//! Each folder is searched once. Symbolic links are followed last, so a folder that has a name of
//! its own is found under that name, and no link can take its place.

mod listing;
mod support;

use std::collections::{HashMap, HashSet, VecDeque};
use std::ffi::OsString;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::case::{Case, Dialect};
use crate::files::{Links, REFUSED_LINK, about, folder_of, name_of};
use crate::problem::{Problem, Severity};
use crate::topic::Topic;
use listing::{Listing, dialect_of, is_named_after};

/// How many programs are offered as what an unmatched expectation was meant for.
const MAX_SUGGESTIONS: usize = 3;

/// What to do with a program in a folder when no file says what it must do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unrecorded {
    /// It is a support file of some case.
    Ignore,
    /// It is a new case to bless, unless it is evidently a support file.
    Adopt,
}

#[derive(Clone, Debug, Default)]
pub struct Found {
    pub cases: Vec<Case>,
    pub problems: Vec<Problem>,
}

/// All cases below the folders among `paths`, and every program that `paths` names itself.
pub fn discover(
    paths: &[PathBuf],
    dialects: &[Dialect],
    unrecorded: Unrecorded,
    links: Links,
) -> io::Result<Found> {
    let mut search = Search {
        paths,
        dialects,
        links,
        programs: Vec::new(),
        problems: Vec::new(),
        searched: HashMap::new(),
        pending_links: VecDeque::new(),
        named_folders: HashMap::new(),
    };
    let mut order: Vec<_> = (0..paths.len()).collect();
    order.sort_by_cached_key(|&root| is_link(&paths[root]) || is_link(folder_of(&paths[root])));
    for root in order {
        search.start_at(root)?;
    }
    while let Some(link) = search.pending_links.pop_front() {
        if links.refuses(&link.path, folder_of(&link.path)) && link.path.exists() {
            let advice = "name it on the command line to search it";
            search.warn(
                &link.path,
                &format!("not searched: {REFUSED_LINK}; {advice}"),
            );
        } else {
            search.follow(link);
        }
    }
    Ok(search.finish(unrecorded))
}

struct Search<'a> {
    paths: &'a [PathBuf],
    dialects: &'a [Dialect],
    links: Links,
    programs: Vec<Program>,
    problems: Vec<Problem>,
    /// Each folder's real path, with the path by which it was searched.
    searched: HashMap<PathBuf, PathBuf>,
    pending_links: VecDeque<Folder>,
    /// The folders of the programs that `paths` names, so that each is listed only once.
    named_folders: HashMap<PathBuf, (Listing<'a>, Option<Arc<Topic>>)>,
}

struct Folder {
    path: PathBuf,
    /// The index in `paths` from which it was reached.
    root: usize,
    /// Whether a folder above it is a task or probe.
    is_in_topic: bool,
}

struct Program {
    case: Case,
    root: usize,
    role: Role,
    /// Its folder's real path and its file name, which are the same however it was reached.
    identity: (PathBuf, Option<OsString>),
}

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Case,
    Support,
    /// It has no expectation, and is a support file only if another program quotes its name.
    New,
}

impl<'a> Search<'a> {
    fn start_at(&mut self, root: usize) -> io::Result<()> {
        let path = &self.paths[root];
        let folder = Folder {
            path: path.clone(),
            root,
            is_in_topic: false,
        };
        path.symlink_metadata()
            .map_err(|error| about(path, error))?;
        match dialect_of(path, self.dialects).filter(|_| !path.is_dir()) {
            Some(dialect) => {
                if let Err(error) = self.add_named(root, dialect) {
                    self.fail(path, &format!("cannot search its folder: {error}"));
                }
            }
            None if is_link(path) && !path.is_file() => self.follow(folder),
            None if path.is_dir() => self.search_below(folder),
            None => {
                let extension = |dialect: &Dialect| format!(".{}", dialect.extension);
                let known = self.dialects.iter().map(extension).collect::<Vec<_>>();
                let expected = format!("expected a folder or a program ({})", known.join(", "));
                return Err(about(path, expected));
            }
        }
        Ok(())
    }

    fn add_named(&mut self, root: usize, dialect: &Dialect) -> io::Result<()> {
        let path = &self.paths[root];
        let folder = folder_of(path);
        if !self.named_folders.contains_key(folder) {
            let listing = Listing::read(folder, self.dialects)?;
            let topic = self.topic_of(&listing).ok().flatten();
            self.named_folders
                .insert(folder.to_owned(), (listing, topic));
        }
        let (listing, topic) = &self.named_folders[folder];
        let case = listing.case(path, dialect, topic.as_ref());
        self.add(case, root, Role::Case, &folder.canonicalize()?);
        Ok(())
    }

    fn follow(&mut self, link: Folder) {
        let why_not = match link.path.canonicalize() {
            Err(error) => error.to_string(),
            Ok(target) => match self.searched.get(&target) {
                Some(path) => format!(
                    "it leads to {}, which is searched under that name",
                    name_of(path)
                ),
                None if link.path != self.paths[link.root] && is_above(&target, &link.path) => {
                    "it leads to a folder above it".to_owned()
                }
                None => return self.search_below(link),
            },
        };
        self.warn(&link.path, &format!("this link is not followed: {why_not}"));
    }

    fn search_below(&mut self, top: Folder) {
        let mut pending = vec![top];
        while let Some(folder) = pending.pop() {
            match self.search_in(&folder) {
                Ok(below) => pending.extend(below.into_iter().rev()),
                Err(error) => {
                    self.fail(&folder.path, &format!("cannot search this folder: {error}"))
                }
            }
        }
    }

    /// Takes the programs of one folder, and gives the folders in it.
    fn search_in(&mut self, folder: &Folder) -> io::Result<Vec<Folder>> {
        let real = folder.path.canonicalize()?;
        if self.searched.contains_key(&real) {
            return Ok(Vec::new());
        }
        self.searched.insert(real.clone(), folder.path.clone());
        let listing = Listing::read(&folder.path, self.dialects)?;
        let topic = self.topic_of(&listing);
        let is_in_topic = folder.is_in_topic || !matches!(topic, Ok(None));
        let cases = self.cases_of(&listing, topic.as_ref().ok().and_then(Option::as_ref));
        if topic.is_ok() {
            self.warn_of_unused_expectations(&listing, &cases);
        }
        for case in cases {
            let is_support = support::is_called_support(&case.source, &self.paths[folder.root]);
            let role = match case.topic.is_some() || case.is_recorded() {
                true => Role::Case,
                false if is_in_topic || is_support => Role::Support,
                false => Role::New,
            };
            self.add(case, folder.root, role, &real);
        }
        let below = |path| Folder {
            path,
            root: folder.root,
            is_in_topic,
        };
        self.pending_links
            .extend(listing.links.into_iter().map(below));
        Ok(listing.folders.into_iter().map(below).collect())
    }

    /// The task or probe that the folder is. A faulty description has been reported on return.
    fn topic_of(&mut self, listing: &Listing) -> Result<Option<Arc<Topic>>, FaultyDescription> {
        let Some((path, topic)) = listing.description(self.links) else {
            return Ok(None);
        };
        // A student's notes may well start with `task:`, and must not hide the student's work.
        if listing.has_only_ordinary_cases() {
            self.warn(
                path,
                "ignored: its folder has ordinary cases, and no program named after its dialect",
            );
            return Ok(None);
        }
        topic.map(Some).map_err(|fault| {
            self.fail(path, &fault);
            FaultyDescription
        })
    }

    /// One for each program. In a task or probe, each required dialect has one even without a file.
    fn cases_of(&self, listing: &Listing, topic: Option<&Arc<Topic>>) -> Vec<Case> {
        let programs = listing.programs.iter();
        let is_missing = |dialect: &&Dialect| {
            let is_its_program =
                |(path, own): &(PathBuf, &Dialect)| own == dialect && is_named_after(path, own);
            topic.is_some() && dialect.is_required && !programs.clone().any(is_its_program)
        };
        let missing = self.dialects.iter().filter(is_missing);
        let missing =
            missing.map(|dialect| (listing.path.join(Topic::program_name(dialect)), dialect));
        let all = programs.clone().cloned().chain(missing);
        all.map(|(path, dialect)| listing.case(&path, dialect, topic))
            .collect()
    }

    fn warn_of_unused_expectations(&mut self, listing: &Listing, cases: &[Case]) {
        let used: HashSet<_> = cases
            .iter()
            .flat_map(|case| case.sidecars.values())
            .collect();
        let unrecorded = cases
            .iter()
            .filter(|case| case.topic.is_none() && !case.is_recorded());
        let names = unrecorded.filter_map(|case| Some(name_of(case.source.file_name()?.as_ref())));
        let names: Vec<_> = names.take(MAX_SUGGESTIONS).collect();
        let mut message = "no program is checked against this expectation".to_owned();
        if !names.is_empty() {
            message += &format!("; was it meant for {}?", names.join(" or "));
        }
        for path in listing
            .expectations
            .iter()
            .filter(|path| !used.contains(path))
        {
            self.warn(path, &message);
        }
    }

    fn add(&mut self, case: Case, root: usize, role: Role, real_folder: &Path) {
        let name = case.source.file_name().map(ToOwned::to_owned);
        self.programs.push(Program {
            case,
            root,
            role,
            identity: (real_folder.to_owned(), name),
        });
    }

    fn warn(&mut self, path: &Path, message: &str) {
        self.problems
            .push(Problem::new(Severity::Warning, path, message));
    }

    fn fail(&mut self, path: &Path, message: &str) {
        self.problems
            .push(Problem::new(Severity::Failure, path, message));
    }

    fn finish(mut self, unrecorded: Unrecorded) -> Found {
        let is_adopted =
            |program: &&Program| program.role == Role::New && unrecorded == Unrecorded::Adopt;
        let new = self
            .programs
            .iter()
            .filter(is_adopted)
            .map(|program| &program.case);
        let all = self.programs.iter().map(|program| &program.case);
        let quoted = support::quoted(new, all, self.links);
        let is_case = |program: &&Program| {
            program.role == Role::Case
                || is_adopted(program) && !quoted.contains(&*program.case.source)
        };
        let (mut chosen, mut seen) = (Vec::new(), HashMap::new());
        for program in self.programs.iter().filter(is_case) {
            let case = &program.case;
            match seen.get(&program.identity) {
                None => {
                    seen.insert(&program.identity, &case.name);
                    chosen.push(program);
                }
                Some(&name) if *name != case.name && is_link(case.folder()) => {
                    let message = format!("not run: its folder is a link, and it runs as {name}");
                    self.problems
                        .push(Problem::new(Severity::Warning, &case.source, &message));
                }
                Some(_) => {}
            }
        }
        // Ordinary cases come by path, and then tasks and probes by folder and dialect.
        chosen.sort_by_cached_key(|Program { case, root, .. }| {
            let column = self
                .dialects
                .iter()
                .position(|dialect| dialect.name == case.dialect);
            match case.topic {
                None => (*root, false, case.source.as_path(), None),
                Some(_) => (*root, true, case.folder(), column),
            }
        });
        self.problems
            .sort_by(|one, other| one.name.cmp(&other.name));
        self.problems.dedup();
        Found {
            cases: chosen.iter().map(|program| program.case.clone()).collect(),
            problems: self.problems,
        }
    }
}

struct FaultyDescription;

/// The path's last part is what counts, even with a `/` after it.
fn is_link(path: &Path) -> bool {
    path.components().as_path().is_symlink()
}

fn is_above(real_folder: &Path, link: &Path) -> bool {
    let own = folder_of(link).canonicalize();
    own.is_ok_and(|own| own.starts_with(real_folder))
}
