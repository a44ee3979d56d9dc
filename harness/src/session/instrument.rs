//! Checking the instrument. Stencil is loaded and read through the driver under test, so a pair
//! of paths is trusted for a kind of image only once it has carried all 256 values there and back.

use std::collections::BTreeMap;

use stencilcheck_oracle::internal::case::{Case, Contents, Framebuffer, Readback};
use stencilcheck_oracle::internal::gl;
use stencilcheck_oracle::internal::implementation::{Allocation, ImageKind, Storage};

use super::Session;
use crate::process::protocol::{Config, Message, Proof, send};
use crate::results::compare::compare;
use crate::results::outcome::Status;
use stencilcheck_plan::Halt;
use stencilcheck_plan::{
    Builder, Paths, Routes, can_load, can_read, least_stencil_bits, resolve_probe,
    sees_samples_apart,
};

/// How far a proof got, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Probed {
    Right,
    Wrong,
    /// The driver refused one of its calls, or crashed.
    Halted,
    /// The driver may refuse it, or has no memory for it.
    Skipped,
}

impl Probed {
    pub(super) fn of(ran: Result<Status, Halt>) -> Result<Probed, Halt> {
        match ran {
            Err(Halt::ContextLost) => Err(Halt::ContextLost),
            Err(Halt::Skip(_) | Halt::Unsupported) => Ok(Probed::Skipped),
            Err(Halt::Fail(_)) => Ok(Probed::Halted),
            Ok(Status::Pass) => Ok(Probed::Right),
            Ok(_) => Ok(Probed::Wrong),
        }
    }
}

pub struct Instrument {
    /// From `--readback`.
    forced_readback: Option<Readback>,
    fatal_proofs: Vec<Proof>,
    /// `Err` holds the reason to skip.
    measured: BTreeMap<ImageKind, Result<(), String>>,
    probed: BTreeMap<(ImageKind, Paths), Probed>,
    resolve_shows_samples: BTreeMap<u32, bool>,
}

impl Instrument {
    pub fn new(config: &Config) -> Instrument {
        Instrument {
            forced_readback: config.readback,
            fatal_proofs: config.fatal_proofs.clone(),
            measured: BTreeMap::new(),
            probed: BTreeMap::new(),
            resolve_shows_samples: BTreeMap::new(),
        }
    }

    /// For when set-up changes.
    pub fn forget(&mut self) {
        self.measured.clear();
        self.probed.clear();
        self.resolve_shows_samples.clear();
    }
}

fn describe(kind: ImageKind) -> String {
    let samples = if kind.samples > 0 {
        let how = if kind.is_implicit { " implicit" } else { "" };
        format!(" with {}{how} samples", kind.samples)
    } else {
        String::new()
    };
    let storage = if kind.storage == Storage::Window {
        "window".to_owned()
    } else {
        gl::name(kind.storage as u32)
    };
    format!("{} {storage}{samples}", kind.format.name())
}

impl Session {
    /// Runs `attempt` so that a crash or a hang in it is charged to the proof, and not to a case.
    pub(super) fn prove<T>(
        &mut self,
        proof: Proof,
        attempt: impl FnOnce(&mut Session) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        if self.instrument.fatal_proofs.contains(&proof) {
            return Err(Halt::Fail("it ended an earlier worker".to_owned()));
        }
        send(&Message::Proving(proof));
        let result = attempt(self);
        if !matches!(result, Err(Halt::ContextLost)) {
            send(&Message::Proved);
        }
        result
    }

    /// Learns the bits and samples that the driver gives this kind of image.
    pub(super) fn measure(&mut self, kind: ImageKind) -> Result<(), Halt> {
        if let Some(known) = self.instrument.measured.get(&kind) {
            return known.clone().map_err(Halt::Skip);
        }
        let implementation = self.implementation.clone();
        let (routes, had_met_refusal) = (self.routes(None), self.met_refusal);
        let mut builder = Builder::new(&implementation, &routes);
        builder.measure(kind);
        let ops = builder.take();
        let answers = self
            .execute(&builder.finish(ops)?, None, false)
            .map(|answers| answers.values);
        let lacks = Err(format!("needs a {}", describe(kind)));
        let verdict = match answers {
            Err(Halt::ContextLost) => return Err(Halt::ContextLost),
            Err(Halt::Skip(reason)) if kind.storage == Storage::Window => Err(reason),
            // How many samples a format can have is the driver's choice.
            Err(_) if kind.samples > 0 => {
                self.met_refusal = had_met_refusal;
                lacks
            }
            // The case meets the same trouble, where it is told apart from a skip.
            Err(_) => Ok(()),
            Ok(answers) => {
                let [bits, samples] =
                    [0, 1].map(|answer| answers.get(&answer).copied().flatten().unwrap_or(0));
                let stencil_bits = if bits < least_stencil_bits(kind.format).into() {
                    kind.format.stencil_bits()
                } else {
                    bits.min(255) as u8
                };
                if stencil_bits > 16 || samples < kind.samples.into() || samples > 32 {
                    lacks
                } else {
                    self.implementation.allocations.insert(
                        kind,
                        Allocation {
                            stencil_bits,
                            samples: samples as u32,
                        },
                    );
                    Ok(())
                }
            }
        };
        self.instrument.measured.insert(kind, verdict.clone());
        verdict.map_err(Halt::Skip)
    }

    /// The first pair of paths that works. If none does the driver is broken, and the case shows
    /// it through the preferred pair, or if that does not run, through one that does.
    pub(super) fn paths_for(&mut self, kind: ImageKind, case: &Case) -> Result<Paths, Halt> {
        let implementation = &self.implementation;
        if let Some(load) = case
            .load
            .filter(|&load| !can_load(load, kind, implementation))
        {
            return Err(Halt::Skip(format!("needs the load path `{}`", load.name())));
        }
        if let Some(readback) = case
            .readback
            .filter(|&readback| !can_read(readback, kind, implementation))
        {
            return Err(Halt::Skip(format!(
                "needs the readback path `{}`",
                readback.name()
            )));
        }
        let candidates = Paths::candidates(
            kind,
            implementation,
            (case.load, case.readback.or(self.instrument.forced_readback)),
        );
        if kind.samples > 0 && !self.resolve_shows_samples(kind.samples)? {
            return Err(Halt::Skip(
                "needs a colour resolve in which each sample of a pixel, and no other, shows"
                    .to_owned(),
            ));
        }
        let mut first_wrong = None;
        for (rank, &paths) in candidates.iter().enumerate() {
            let probed = self.try_paths(kind, paths)?;
            first_wrong = first_wrong.or((probed == Probed::Wrong).then_some(paths));
            if probed != Probed::Right {
                continue;
            }
            if rank > 0 && !self.is_tolerant && case.load.is_none() && case.readback.is_none() {
                let [broken, used] = [candidates[0], paths].map(|paths| {
                    format!("`{}` and `{}`", paths.load.name(), paths.readback.name())
                });
                send(&Message::Note(format!(
                    "{broken} do not carry stencil into and out of a {}; {used} were used",
                    describe(kind)
                )));
            }
            return Ok(paths);
        }
        let is_halted = self.try_paths(kind, candidates[0])? == Probed::Halted;
        Ok(first_wrong.filter(|_| is_halted).unwrap_or(candidates[0]))
    }

    fn try_paths(&mut self, kind: ImageKind, paths: Paths) -> Result<Probed, Halt> {
        if let Some(&probed) = self.instrument.probed.get(&(kind, paths)) {
            return Ok(probed);
        }
        // An odd side shows a wrong row stride; 17 x 17 has every value.
        let framebuffer = Framebuffer {
            stencil: Contents::Ramp,
            depth: Contents::Undefined,
            ..Framebuffer::of_kind(kind, 17)
        };
        let case = Case::new(framebuffer, Vec::new());
        let routes = Routes {
            paths: vec![(kind, paths)],
            ..self.routes(None)
        };
        let observed = self.prove(Proof::Paths(kind, paths), |session| {
            session.observe(&case, &session.implementation.clone(), &routes)
        });
        let status = observed.map(|(expected, seen)| compare(&case, &expected, &seen).status);
        let probed = Probed::of(status)?;
        self.instrument.probed.insert((kind, paths), probed);
        Ok(probed)
    }

    /// Samples are read through a colour resolve, whose filter is the driver's choice (§18.3.1).
    fn resolve_shows_samples(&mut self, samples: u32) -> Result<bool, Halt> {
        if let Some(&shows) = self.instrument.resolve_shows_samples.get(&samples) {
            return Ok(shows);
        }
        let kind = resolve_probe(samples, None).framebuffer.image_kind();
        self.measure(kind)?;
        let implementation = self.implementation.clone();
        let has_masks = sees_samples_apart(&implementation);
        let count = if has_masks {
            implementation.allocation(kind).samples
        } else {
            1
        };
        let mut shows = true;
        for sample in 0..count {
            let probe = resolve_probe(samples, has_masks.then_some(sample));
            let (_, observed) = self.observe(&probe, &implementation, &self.routes(None))?;
            let mut colors = observed
                .checkpoints
                .iter()
                .flat_map(|checkpoint| &checkpoint.planes);
            shows &= colors.all(|color| !color.at(0, 0).allows(0) && color.at(1, 0).allows(0));
        }
        self.instrument.resolve_shows_samples.insert(samples, shows);
        Ok(shows)
    }
}
