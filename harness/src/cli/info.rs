//! `info`: the driver and what it supports.

use std::fmt::Write;

use serde_json::json;
use stencilcheck_oracle::internal::case::{Case, Framebuffer};
use stencilcheck_oracle::internal::file::printable;
use stencilcheck_oracle::internal::implementation::{Feature, Format, Storage};

use crate::process::protocol::{Job, Preparation, Reply};
use crate::process::{Driver, DriverArgs, Worker};
use crate::system::error::{Result, Verdict};
use crate::system::terminal::{BOLD, print};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    driver: DriverArgs,
    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<Verdict> {
    let mut wanted = args.driver.clone();
    if wanted.api.is_empty() {
        wanted.api.push("all".to_owned());
    }
    let (drivers, missing) = wanted.open()?;
    let devices = match drivers[0].worker().ask(Job::Devices)? {
        Reply::Devices(devices) => devices,
        _ => Vec::new(),
    };
    let contexts = drivers.iter().map(facts).collect::<Result<Vec<_>>>()?;
    if args.json {
        let contexts: Vec<serde_json::Value> = contexts
            .into_iter()
            .map(|facts| facts.into_iter().collect())
            .collect();
        print(&format!(
            "{:#}\n",
            json!({ "driver": drivers[0].greeting.id, "contexts": contexts, "devices": devices })
        ))?;
        return Ok(Verdict::NothingUnexpected);
    }
    let mut text = String::new();
    for (name, value) in contexts.into_iter().flatten() {
        let _ = match name.as_str() {
            "api" => writeln!(text, "{BOLD}{value}{BOLD:#}"),
            _ => writeln!(text, "  {name}: {}", printable(&value)),
        };
    }
    text.extend(
        missing
            .iter()
            .map(|api| format!("{BOLD}{api}{BOLD:#}\n  not offered\n")),
    );
    let _ = writeln!(
        text,
        "{BOLD}devices{BOLD:#}{}",
        if devices.is_empty() {
            "\n  none listed"
        } else {
            ""
        }
    );
    text.extend(
        devices
            .iter()
            .enumerate()
            .map(|(index, device)| format!("  --device {index}: {}\n", printable(device))),
    );
    print(&text)?;
    Ok(Verdict::NothingUnexpected)
}

fn facts(driver: &Driver) -> Result<Vec<(String, String)>> {
    let (id, implementation) = (&driver.greeting.id, &driver.greeting.implementation);
    let features = |has| {
        Feature::ALL
            .iter()
            .filter(|&&feature| implementation.has(feature) == has)
            .map(|feature| feature.what())
            .collect::<Vec<_>>()
            .join("; ")
    };
    let platform = match driver.api().is_web() {
        true => "browser".to_owned(),
        false => driver.greeting.platform.name(),
    };
    let strings = [
        ("api", &id.api),
        ("renderer", &id.renderer),
        ("vendor", &id.vendor),
        ("version", &id.version),
        ("platform", &platform),
    ];
    let mut facts: Vec<(String, String)> = strings
        .map(|(name, value)| (name.to_owned(), value.clone()))
        .to_vec();
    let usual = || Framebuffer::of_size([1, 1]);
    let formats = Format::NAMES
        .into_iter()
        .filter(|(_, format)| format.has_stencil());
    let images = formats
        .map(|(name, format)| (name, Framebuffer { format, ..usual() }))
        .chain([
            (
                "4 samples",
                Framebuffer {
                    samples: 4,
                    ..usual()
                },
            ),
            (
                "window",
                Framebuffer {
                    storage: Storage::Window,
                    ..usual()
                },
            ),
        ]);
    let mut worker = driver.worker();
    for (name, framebuffer) in images {
        facts.push((name.to_owned(), image(&mut worker, framebuffer)?));
    }
    facts.extend(
        [
            ("largest size", implementation.max_size.to_string()),
            ("has", features(true)),
            ("lacks", features(false)),
        ]
        .map(|(name, value)| (name.to_owned(), value)),
    );
    Ok(facts)
}

fn image(worker: &mut Worker, framebuffer: Framebuffer) -> Result<String> {
    let kind = framebuffer.image_kind();
    Ok(
        match worker.ask(Job::prepare(&Case::new(framebuffer, Vec::new())))? {
            Reply::Prepared(Preparation {
                implementation,
                routes,
                stand_in: None,
            }) => match (implementation.allocations.get(&kind), routes.paths.first()) {
                (Some(given), Some((_, paths))) => format!(
                    "{} bits, loaded by {}, read by {}",
                    given.stencil_bits,
                    paths.load.name(),
                    paths.readback.name()
                ),
                _ => "no: the framebuffer is not complete".to_owned(),
            },
            Reply::Prepared(_) => "no: the window or an image without depth stands in".to_owned(),
            Reply::Outcome(outcome) => format!("no: {}", outcome.detail),
            Reply::Devices(_) | Reply::Observed(..) => String::new(),
        },
    )
}
