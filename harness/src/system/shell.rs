//! Words as this system's shell takes them.

/// On Windows, in the double quotes that cmd and PowerShell share.
pub fn quoted(word: &str) -> String {
    if !cfg!(windows) {
        return shlex::try_quote(word).map_or_else(|_| word.to_owned(), Into::into);
    }
    let is_plain = |c: char| c.is_ascii_alphanumeric() || "-_./:+".contains(c);
    if !word.is_empty() && word.chars().all(is_plain) {
        return word.to_owned();
    }
    // Backslashes are doubled only before a quote.
    let pieces = word.split('"').map(|piece| {
        let backslashes = &piece[piece.trim_end_matches('\\').len()..];
        format!("{piece}{backslashes}")
    });
    format!("\"{}\"", Vec::from_iter(pieces).join("\\\""))
}

/// What stands before a command to give it a variable.
pub fn assignment(name: &str, value: &str) -> String {
    match cfg!(windows) {
        true => format!("set \"{name}={value}\" &&"),
        false => format!("{name}={}", quoted(value)),
    }
}

/// With a POSIX shell's quotes, and no expansion. On Windows a backslash belongs to a path.
pub fn words(line: &str) -> Option<Vec<String>> {
    if !cfg!(windows) {
        return shlex::split(line);
    }
    let words = shlex::split(&line.replace('\\', "\0"))?;
    Some(words.iter().map(|word| word.replace('\0', "\\")).collect())
}
