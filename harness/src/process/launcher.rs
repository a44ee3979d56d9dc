//! `--launcher`: the command line that starts a worker somewhere else.

use std::path::Path;

use crate::system::shell;

/// The argument that makes the binary the far side of a launcher. All else goes over standard
/// input, where no shell can change it.
pub const FAR_ARGUMENT: &str = "__far";

/// These hand their arguments to a shell on the far side, joined by spaces.
const THROUGH_A_SHELL: [&str; 4] = ["ssh", "adb", "dbclient", "plink"];

/// For clap.
pub fn checked(launcher: &str) -> Result<String, &'static str> {
    match shell::words(launcher) {
        None => Err("a quote is not closed"),
        Some(words) if words.is_empty() => Err("expected a command"),
        Some(_) => Ok(launcher.to_owned()),
    }
}

pub fn command(launcher: &str, binary: &str) -> Vec<String> {
    let mut words = shell::words(launcher).unwrap_or_default();
    let has_shell = words.iter().any(|word| {
        let program = Path::new(word).file_stem().unwrap_or_default();
        THROUGH_A_SHELL.iter().any(|name| program == *name)
    });
    words.push(match has_shell {
        true => for_a_shell(binary),
        false => binary.to_owned(),
    });
    words.push(FAR_ARGUMENT.to_owned());
    words
}

/// Double quotes suit cmd as well as sh. A leading `~/` is left for the shell to expand.
fn for_a_shell(path: &str) -> String {
    let (home, rest) = path.split_at(if path.starts_with("~/") { 2 } else { 0 });
    let is_plain = |c: char| c.is_alphanumeric() || "-_./:+@\\".contains(c);
    if rest.chars().all(is_plain) {
        return path.to_owned();
    }
    let escape = |text: String, c| text.replace(c, &format!("\\{c}"));
    let escaped = ['"', '$', '`'].into_iter().fold(rest.to_owned(), escape);
    format!("{home}\"{escaped}\"")
}

#[cfg(test)]
mod tests {
    use super::command;

    #[test]
    fn the_binary_is_quoted_only_for_a_launcher_with_a_shell() {
        for (launcher, binary, wanted) in [
            ("valgrind -q", "/a b/sc", "/a b/sc"),
            ("ssh board", "/opt/sc", "/opt/sc"),
            ("ssh pc", r"C:\bin\sc.exe", r"C:\bin\sc.exe"),
            ("env A=1 /bin/ssh board", "/a b/$c", r#""/a b/\$c""#),
            ("adb.exe shell -T", "~/it's/sc", r#"~/"it's/sc""#),
        ] {
            let words = command(launcher, binary);
            assert_eq!(words[words.len() - 2..], [wanted, "__far"]);
        }
    }
}
