//! Choosing from `runtime.c` the helpers that a reproducer calls.

use std::collections::{BTreeMap, HashMap};
use std::sync::LazyLock;

use regex::Regex;

use super::binding::Binding;
use super::statements::is_object;
use super::text::{identifiers, list, tokens};

const IDIOM: &str = "//idiom\n";

fn pieces() -> impl Iterator<Item = &'static str> {
    pieces_of(include_str!("runtime.c"))
}

fn pieces_of(file: &'static str) -> impl Iterator<Item = &'static str> {
    file.trim_end().split("\n\n").skip(1)
}

/// The name that a piece defines.
fn name(piece: &str) -> &str {
    static HEAD: LazyLock<Regex> = LazyLock::new(|| {
        Regex::new(r"(?m)^#define (\w+)|^static .*?(\w+)(?:\(|\[\$|;$)")
            .expect("it is a regular expression")
    });
    let head = HEAD.captures(piece).expect("each piece defines a name");
    head.extract::<1>().1[0]
}

/// The pieces that some code needs.
#[derive(Default)]
pub struct Helpers {
    pub macros: String,
    pub variables: String,
    /// Each is followed by a blank line.
    pub functions: String,
}

pub fn helpers(
    code: &str,
    flags: &[(&str, bool)],
    settings: &[(&str, String)],
    binding: Binding,
) -> Helpers {
    let is_set = |flag: &str| flags.contains(&(flag, true));
    let text = |piece: &str| {
        let lines = piece.trim_start_matches(IDIOM).lines().filter_map(|line| {
            match (line.split_once(" //if "), line.split_once(" //unless ")) {
                (Some((line, flag)), _) => is_set(flag).then_some(line),
                (_, Some((line, flag))) => (!is_set(flag)).then_some(line),
                _ => Some(line),
            }
        });
        let text: String = lines.flat_map(|line| [line, "\n"]).collect();
        settings
            .iter()
            .fold(text, |text, (name, value)| text.replace(name, value))
    };
    let own = Vec::from_iter(pieces_of(include_str!("wgl.c")).filter(|_| binding == Binding::Wgl));
    let shared = pieces().filter(|piece| own.iter().all(|other| name(other) != name(piece)));
    let chosen = own.iter().copied().chain(shared);
    let all: Vec<(&str, String)> = chosen.map(|piece| (name(piece), text(piece))).collect();
    let mut unused: HashMap<&str, &str> = all.iter().map(|(name, text)| (*name, &**text)).collect();
    let mut users = vec![code];
    while let Some(user) = users.pop() {
        users.extend(identifiers(user).filter_map(|word| unused.remove(word)));
    }
    let mut helpers = Helpers::default();
    for (_, text) in all.iter().filter(|(name, _)| !unused.contains_key(name)) {
        if text.contains("#define") {
            helpers.macros += text;
        } else if text.ends_with("}\n") {
            helpers.functions += &format!("{text}\n");
        } else {
            helpers.variables += text;
        }
    }
    helpers
}

/// A helper that stands for a few statements. They are read from its body, so it makes the same calls.
struct Idiom {
    name: &'static str,
    parameters: Vec<&'static str>,
    statements: Vec<Vec<&'static str>>,
}

/// What an idiom calls the object that it creates and returns.
const RESULT: &str = "name";

impl Idiom {
    /// With the calls that stand after `if (parameter)`, and without.
    fn forms(piece: &'static str) -> Option<[Idiom; 2]> {
        let (head, body) = piece.strip_prefix(IDIOM)?.split_once('{')?;
        let parameters = head.split_once('(')?.1.split(',');
        Some([true, false].map(|has_optional| {
            let call = |statement: &'static str| {
                let (before, _) = statement.split_once("GL(")?;
                (has_optional || before.trim().is_empty())
                    .then(|| tokens(&statement[before.len()..]).collect())
            };
            Idiom {
                name: name(piece),
                parameters: parameters
                    .clone()
                    .filter_map(|one| identifiers(one).last())
                    .collect(),
                statements: body.split_inclusive(';').filter_map(call).collect(),
            }
        }))
    }

    /// The call that replaces the first of `statements`.
    fn call(&self, statements: &[String]) -> Option<String> {
        let mut bound = BTreeMap::new();
        for (pattern, statement) in self
            .statements
            .iter()
            .zip(statements.get(..self.statements.len())?)
        {
            let mut given = tokens(statement);
            for &wanted in pattern {
                let token = given.next()?;
                let is_variable = wanted == RESULT || self.parameters.contains(&wanted);
                if token
                    != if is_variable {
                        *bound.entry(wanted).or_insert(token)
                    } else {
                        wanted
                    }
                {
                    return None;
                }
            }
        }
        let arguments = self
            .parameters
            .iter()
            .map(|name| bound.get(name).unwrap_or(&"0"));
        let result = bound.get(RESULT).map(|name| format!("{name} = "));
        Some(format!(
            "{}{}({});",
            result.unwrap_or_default(),
            self.name,
            list(arguments)
        ))
    }
}

/// Rewrites the statements of one plan with idioms. `elsewhere` has the rest of its statements.
pub fn abbreviate(sections: &mut [&mut Vec<String>], elsewhere: &[String]) {
    let idioms: Vec<Idiom> = pieces().filter_map(Idiom::forms).flatten().collect();
    for section in sections.iter_mut() {
        let (all, mut at) = (std::mem::take(*section), 0);
        while at < all.len() {
            let found = idioms
                .iter()
                .find_map(|idiom| Some((idiom.call(&all[at..])?, idiom.statements.len())));
            let (statement, length) = found.unwrap_or_else(|| (all[at].clone(), 1));
            section.push(statement);
            at += length;
        }
    }
    // An object that is never used, or only by the next statement, needs no name.
    let mut uses = HashMap::<String, usize>::new();
    let statements = sections
        .iter()
        .flat_map(|section| section.iter())
        .chain(elsewhere);
    for word in statements.flat_map(|statement| identifiers(statement)) {
        *uses.entry(word.to_owned()).or_default() += 1;
    }
    for section in sections {
        let mut rest = std::mem::take(*section).into_iter().peekable();
        while let Some(statement) = rest.next() {
            let made = statement
                .split_once(" = ")
                .filter(|(name, _)| is_object(name));
            match (made, rest.peek_mut()) {
                (Some((name, call)), _) if uses[name] == 1 => section.push(call.to_owned()),
                (Some((name, call)), Some(next))
                    if uses[name] == 2
                        && identifiers(next).any(|word| word == name)
                        && !next.contains('&') =>
                {
                    let call = call.trim_end_matches(';');
                    *next = tokens(next)
                        .map(|token| if token == name { call } else { token })
                        .collect();
                }
                _ => section.push(statement.clone()),
            }
        }
    }
}
