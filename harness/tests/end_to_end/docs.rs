//! The manual's examples are run, and what is generated in it is current.

use std::collections::BTreeSet;
use std::path::PathBuf;

use crate::support::{BINARY, Bench, Ran, committed, repository};

fn pages() -> Vec<(PathBuf, String)> {
    let docs = std::fs::read_dir(repository().join("docs"))
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let paths = docs
        .chain([repository().join("README.md")])
        .filter(|path| path.extension().is_some_and(|extension| extension == "md"));
    paths
        .map(|path| (path.clone(), std::fs::read_to_string(path).unwrap()))
        .collect()
}

/// Each fenced block's language and text.
fn blocks(page: &str) -> impl Iterator<Item = (&str, &str)> {
    page.split("```")
        .skip(1)
        .step_by(2)
        .filter_map(|block| block.split_once('\n'))
}

#[test]
fn every_case_in_the_manual_is_valid_and_passes() {
    let (bench, mut count) = (Bench::on("llvmpipe"), 0);
    for (_, page) in pages() {
        for (_, case) in blocks(&page).filter(|(language, text)| {
            *language == "json" && text.contains("\"steps\"") && text.contains("\"framebuffer\"")
        }) {
            bench.write("case.json", case);
            bench.run("run case.json --api all").exits(0);
            count += 1;
        }
    }
    assert!(count > 2);
}

/// A `console` block's commands must print its other lines, in order. `...` stands for any text.
#[test]
fn every_console_example_prints_what_the_manual_shows() {
    let path = format!(
        "{}:{}",
        std::path::Path::new(BINARY).parent().unwrap().display(),
        std::env::var("PATH").unwrap()
    );
    let mut count = 0;
    for (name, page) in pages() {
        let bench = Bench::on("llvmpipe").with("PATH", &path);
        for folder in ["cases", "docs", "golden"] {
            std::os::unix::fs::symlink(repository().join(folder), bench.path(folder)).unwrap();
        }
        for (_, block) in blocks(&page).filter(|(language, _)| *language == "console") {
            for example in format!("\n{block}").split("\n$ ").skip(1) {
                let (command, shown) = example.split_once('\n').unwrap_or((example, ""));
                let ran = Ran::of(
                    bench
                        .program("sh")
                        .args(["-c", &format!("exec 2>&1; {command}")]),
                );
                let shows_trouble = ["FAIL", "CAUSE", "error:"]
                    .iter()
                    .any(|word| shown.contains(word));
                assert_eq!(
                    ran.status != Some(0),
                    shows_trouble,
                    "{}: {command}\n{}",
                    name.display(),
                    ran.stdout
                );
                let mut rest = ran.stdout.as_str();
                for part in shown
                    .lines()
                    .flat_map(|line| line.split("..."))
                    .map(str::trim)
                {
                    rest = rest
                        .split_once(part)
                        .unwrap_or_else(|| {
                            panic!(
                                "{}: `{command}` does not print {part:?}:\n{}",
                                name.display(),
                                ran.stdout
                            )
                        })
                        .1;
                }
                count += 1;
            }
        }
    }
    assert!(count > 8);
}

/// Commands in `sh` blocks need a vendor's driver or take minutes, so only their options are checked.
#[test]
fn every_other_command_uses_options_that_exist() {
    let bench = Bench::on("none");
    for (name, page) in pages() {
        let joined = page.replace("\\\n", " ");
        let lines = blocks(&joined)
            .filter(|(language, _)| *language == "sh")
            .flat_map(|(_, block)| block.lines());
        for line in lines.filter_map(|line| line.strip_prefix("stencilcheck ")) {
            let mut words = line
                .split(['#', '|', '>'])
                .next()
                .unwrap()
                .split_whitespace();
            let help = bench
                .run(&format!("{} --help", words.next().unwrap()))
                .exits(0)
                .stdout;
            for option in words.filter(|word| word.starts_with("--")) {
                assert!(
                    help.contains(&format!("{option} ")) || help.contains(&format!("{option}\n")),
                    "{}: {line}: no {option}",
                    name.display()
                );
            }
        }
    }
}

#[test]
fn links_lead_to_files() {
    for (path, page) in pages() {
        for target in page
            .split("](")
            .skip(1)
            .filter_map(|rest| rest.split([')', '#']).next())
            .filter(|target| !target.contains("://"))
        {
            assert!(
                path.parent().unwrap().join(target).exists(),
                "{}: {target}",
                path.display()
            );
        }
    }
}

#[test]
fn the_table_of_rules_is_current() {
    let table = Bench::on("none").run("list --rules").exits(0).stdout;
    let page = committed("docs/rules.md");
    assert!(page.ends_with(&table), "run scripts/update-generated");
}

/// Such as `4,769` or `1.35`, but not the digit of `gles3`.
fn numbers(text: &str) -> Vec<&str> {
    let words = text.split(|c: char| !(c.is_alphanumeric() || ",.".contains(c)));
    let words = words.map(|word| word.trim_matches([',', '.']));
    let is_number = |word: &&str| word.starts_with(|c: char| c.is_ascii_digit());
    words.filter(is_number).collect()
}

#[test]
fn each_figure_of_the_readme_stands_in_a_page_that_it_links_to() {
    let readme = committed("README.md");
    let section = readme.split("\n## ").find(|it| it.starts_with("Figures"));
    let mut count = 0;
    for item in section.unwrap().split("\n- ").skip(1) {
        let links = item.split("](").skip(1);
        let pages =
            String::from_iter(links.map(|it| committed(it.split([')', '#']).next().unwrap())));
        for number in numbers(item) {
            assert!(numbers(&pages).contains(&number), "{number} in: {item}");
            count += 1;
        }
    }
    assert!(count > 8);
}

#[test]
fn the_sizes_of_the_suite_and_the_catalogues_are_current() {
    let says = |page: &str, count: usize, what: &str| {
        let text = committed(page).replace(',', "").replace('\n', " ");
        assert!(
            text.contains(&format!(" {count} {what}")),
            "{page}: {count} {what}"
        );
    };
    let rows = |path: &str| {
        let text = committed(path);
        let names = text.lines().filter_map(|row| row.split('\t').next());
        BTreeSet::from_iter(names).len()
    };
    let cases = Bench::on("none").run("list").output().lines().count();
    says("docs/rules.md", cases, "cases");
    says("docs/faults.md", rows("golden/faults.tsv"), "bugs");
    says("docs/variations.md", rows("golden/variations.tsv"), "ways");
}

#[test]
fn completions_and_man_pages_cover_the_commands() {
    let bench = Bench::on("none");
    bench
        .run("completions bash")
        .exits(0)
        .says("--require-renderer");
    bench.run("man").exits(0).says(".TH stencilcheck 1");
    bench.run("man --out pages").exits(0);
    assert!(bench.read("pages/stencilcheck-run.1").contains("baseline"));
}

#[test]
fn the_man_page_has_sections_for_examples_and_exit_statuses() {
    let page = Bench::new().run("man").output();
    assert!(page.contains(".SH \"EXAMPLES\"") && page.contains(".SH \"EXIT STATUS\""));
    assert!(!page.contains("EXTRA"));
}

#[test]
fn the_headline_of_the_blind_trials_is_the_sum_of_their_table() {
    let page = committed("docs/faults.md");
    let trials = page.lines().filter(|line| {
        line.strip_prefix("| ")
            .is_some_and(|rest| rest.starts_with(|c: char| c.is_ascii_digit()))
    });
    let [mut caught, mut all] = [0, 0];
    for trial in trials {
        let result = numbers(trial.rsplit(" | ").next().unwrap());
        caught += result[0].parse::<u32>().unwrap();
        all += result[1].parse::<u32>().unwrap();
    }
    let percent = 100.0 * f64::from(caught) / f64::from(all);
    let headline = format!(
        "Of {all} public driver bugs that it had never seen, the suite caught {caught} ({percent:.0}%)"
    );
    assert!(page.contains(&headline), "{headline}");
}
