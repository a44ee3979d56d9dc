//! `snapshot`: answers as text that is reviewed and kept.

use std::path::PathBuf;

use stencilcheck_gl::Platform;

use crate::process::DriverArgs;
use crate::run::selection::{Selection, SelectionArgs};
use crate::snapshot::review::Review;
use crate::system::error::{Error, Result, Verdict};
use crate::system::files::check_folder;
use crate::system::terminal::{print, remark};

#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    selection: SelectionArgs,
    /// The folder of the snapshots
    #[arg(long, value_name = "DIR")]
    dir: PathBuf,
    /// Keep new and changed snapshots, where they would wait as NAME.snap.new
    #[arg(long)]
    accept: bool,
    /// Record what the driver does, and not the oracle's answer. Any option that chooses a driver
    /// implies it; --api does not
    #[arg(long, help_heading = "Driver")]
    driver: bool,
    #[command(flatten)]
    choice: DriverArgs,
}

impl Args {
    fn wants_driver(&self) -> bool {
        let DriverArgs {
            api: _,
            egl_library,
            platform,
            device,
            drm_node,
            launcher,
            worker_binary: _,
            require_renderer,
            readback,
            timeout: _,
            web,
        } = &self.choice;
        self.driver
            || egl_library.is_some()
            || *platform != Platform::Auto
            || device.is_some()
            || drm_node.is_some()
            || launcher.is_some()
            || require_renderer.is_some()
            || readback.is_some()
            || web.is_given()
    }
}

pub fn run(args: &Args) -> Result<Verdict> {
    if args.choice.names_several() {
        return Err(Error::input("this command takes one --api"));
    }
    let selection = Selection::on_one_api(&args.selection, args.choice.one_api())?;
    // A folder that is only compared with may be read-only.
    if !args.dir.is_dir() {
        check_folder(&args.dir)?;
    }
    let open = || selection.driver_args(&args.choice).open_one();
    let driver = args.wants_driver().then(open).transpose()?;
    let id = driver.as_ref().map(|driver| &driver.greeting.id);
    let named = id.map(|id| format!("{}, {}", id.renderer, id.version));
    let mut review = Review::new(&args.dir, named, args.accept);
    crate::snapshot::take(&selection, driver.as_ref(), |name, text| {
        review.add(name, text)
    })?;
    for note in driver.iter().flat_map(|driver| driver.notes()) {
        remark(&format!("note: {note}"));
    }
    let verdict = match review.is_settled() {
        true => Verdict::NothingUnexpected,
        false => Verdict::DriverFailed,
    };
    print(&review.text()).and(Ok(verdict))
}
