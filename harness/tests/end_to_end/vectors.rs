//! `vectors`, `expect --json`, and the manual's renderer.

use serde_json::{Value as Json, json};
use stencilcheck_oracle::internal::case::{Case, Step};
use stencilcheck_oracle::internal::implementation::{Api, Format, Implementation, Storage};
use stencilcheck_oracle::internal::model::predict;
use stencilcheck_oracle::internal::{file, gl};

use crate::support::{Bench, Ran, committed};

fn lines(text: &str) -> Vec<Json> {
    let each = text.lines().map(|line| serde_json::from_str(line).unwrap());
    each.collect()
}

/// The first variant of each built-in file.
fn first_variants() -> Vec<Json> {
    let bench = Bench::new();
    let name = |built_in: &stencilcheck_cases::File| {
        let file = stencilcheck_oracle::CaseFile::parse(built_in.path, built_in.json).unwrap();
        format!("{}{}\n", built_in.name, file.variant_suffix(0))
    };
    // Those for WebGL alone are left out unless it is asked for.
    let native = (stencilcheck_cases::FILES.iter()).filter(|it| !it.name.starts_with("webgl."));
    let names: String = native.map(name).collect();
    bench.write("list.txt", names);
    lines(&bench.run("vectors --caselist list.txt").output())
}

#[test]
fn a_vector_spells_everything_out() {
    let bench = Bench::new();
    let case = json!({
        "framebuffer": { "size": [3, 2], "stencil": "ramp", "depth": { "tile": [[0.25, 0.75, 0.5]] } },
        "steps": [
            { "glEnable": "STENCIL_TEST" },
            { "glEnable": "DEPTH_TEST" },
            { "expect": { "error": "NO_ERROR" } },
            { "glStencilOp": ["KEEP", "ZERO", "INCR"] },
            { "check": {} },
            { "draw": { "rect": [0, 1, 3, 1] } },
            { "glStencilFunc": [0, -1, -1] },
            { "glGetIntegerv": "STENCIL_FUNC" },
        ],
    });
    bench.write("own.json", case.to_string());
    let [vector] = &lines(&bench.run("vectors own.json").output())[..] else {
        panic!("one line is expected");
    };
    let start = &vector["framebuffer"];
    assert_eq!(start["stencil"], json!([[3, 4, 5], [0, 1, 2]]));
    assert_eq!(start["depth"][1], json!([0.25, 0.75, 0.5]));
    assert_eq!(start["format"], 0x88f0);
    let steps = &vector["steps"];
    assert_eq!(steps[2], json!({ "glStencilOp": [0x1e00, 0, 0x1e02] }));
    assert_eq!(steps[4]["draw"]["vertices"][2], json!([3, 2, 0.5]));
    assert_eq!(steps[5], json!({ "glStencilFunc": [0, -1, u32::MAX] }));

    // The third pixel's depth ties.
    let expected = &vector["expected"];
    assert_eq!(expected["stencil"], json!([[0, 5, null], [0, 1, 2]]));
    let choices = json!([{ "x": 2, "y": 1, "one_of": [0, 6] }]);
    assert_eq!(expected["choices"], choices);
    assert_eq!(expected["depth"][0], json!([0.25, 0.5, 0.5]));
    assert_eq!(expected["drawn"], json!([[0, 1, null], [0, 0, 0]]));
    assert_eq!(expected["checks"][0]["step"], 4);
    assert_eq!(expected["checks"][0]["stencil"], start["stencil"]);
    let results = json!([
        { "step": 6, "error": { "one_of": [0x500] } },
        { "step": 7, "error": { "one_of": [0] }, "answer": { "one_of": [0x207] } },
    ]);
    assert_eq!(expected["results"], results);

    let answer = &lines(&bench.run("expect own.json --json").output())[0];
    for key in ["stencil", "choices", "depth", "drawn", "other_images"] {
        assert_eq!(answer[key], expected[key]);
    }
    assert_eq!(
        answer["answers"][1],
        json!({ "step": 8, "answer": "ALWAYS" })
    );
}

#[test]
fn vectors_fit_their_schema_and_mistakes_do_not() {
    let text = Bench::new().run("vectors --schema").output();
    let is_current = text == committed("docs/vector.schema.json");
    assert!(is_current, "run scripts/update-generated");
    let (mut compiler, mut schemas) = (boon::Compiler::new(), boon::Schemas::new());
    let schema = serde_json::from_str(&text).unwrap();
    compiler.add_resource("urn:vector", schema).unwrap();
    let index = compiler.compile("urn:vector", &mut schemas).unwrap();
    let mut vectors = first_variants();
    // The validator is slow on pixels.
    vectors.retain(|vector| vector["framebuffer"]["size"][0].as_i64() < Some(32));
    assert!(vectors.len() > 150);
    for vector in &vectors {
        let fit = schemas.validate(vector, index);
        fit.unwrap_or_else(|error| panic!("{}: {error:#}", vector["name"]));
    }
    let mistakes = [
        ("/expected", json!({})),
        ("/framebuffer/format", json!("NONE")),
        ("/framebuffer/stencil", json!("ramp")),
        ("/steps/0", json!({ "glStencilOp": [0, 0] })),
        ("/steps/0", json!({ "draw": {} })),
    ];
    for (place, value) in mistakes {
        let mut bad = vectors[0].clone();
        *bad.pointer_mut(place).unwrap() = value;
        assert!(schemas.validate(&bad, index).is_err(), "{place}");
    }
}

/// The case that a vector with one plain image describes, read from the vector alone.
fn read_back(vector: &Json) -> Option<Case> {
    let start = &vector["framebuffer"];
    let points = [
        gl::COLOR_ATTACHMENT0,
        gl::DEPTH_ATTACHMENT,
        gl::STENCIL_ATTACHMENT,
    ];
    let is_plain = vector["framebuffers"] == json!({})
        && start["other_slices"] == json!([])
        && start["attachments"] == json!(points)
        && [&start["stencil"], &start["depth"]].map(|rows| rows[0][0].is_null()) == [false; 2];
    let mut steps = is_plain.then(|| vector["steps"].clone())?;
    for step in steps.as_array_mut()? {
        if let Some(Json::Object(draw)) = step.get_mut("draw") {
            // A bitmap or an image has a rectangle, and no vertices of its own.
            let unused: &[&str] = match draw.get("command").and_then(Json::as_str) {
                Some("bitmap" | "color_pixels" | "depth_pixels") => &["mode", "vertices"],
                _ => &["rect", "winding", "depth"],
            };
            draw.retain(|key, _| !unused.contains(&key.as_str()));
        }
        // A case names a format, where a vector gives its number.
        let name = step.as_object()?.keys().next()?;
        if Step::parameters(name).contains(&"internalformat".to_owned()) {
            return None;
        }
    }
    let format = (Format::NAMES.iter()).find(|(_, format)| start["format"] == *format as u32);
    let storage = (Storage::NAMES.iter()).find(|(_, storage)| start["storage"] == *storage as u32);
    let framebuffer = json!({
        "size": start["size"], "samples": start["samples"], "stencil": start["stencil"], "depth": start["depth"],
        "format": format?.0, "storage": storage?.0,
    });
    let contexts = vector.get("contexts").unwrap_or(&json!({})).clone();
    let text =
        json!({ "contexts": contexts, "framebuffer": framebuffer, "steps": steps }).to_string();
    let read = stencilcheck_oracle::CaseFile::parse(vector["name"].as_str()?, text.as_bytes());
    Some(file::expanded_case(&read.unwrap(), 0).unwrap())
}

#[test]
fn a_vector_holds_all_that_its_answer_depends_on() {
    let mut count = 0;
    for vector in first_variants() {
        let Some(case) = read_back(&vector) else {
            continue;
        };
        let api = Api::named(vector["api"].as_str().unwrap()).unwrap();
        let answer = predict(&case, &Implementation::nominal(api)).unwrap();
        let rows = answer.final_stencil().map(|plane| {
            let rows = plane.rows_top_first();
            Vec::from_iter(rows.map(|row| Vec::from_iter(row.iter().map(|value| value.exact()))))
        });
        // Rows of depths load less exactly than one depth does, which can open more pixels.
        let want = vector["expected"]["stencil"]
            .as_array()
            .into_iter()
            .flatten();
        let want = want.flat_map(|row| row.as_array().unwrap());
        for (got, want) in rows.into_iter().flatten().flatten().zip(want) {
            let is_tie = got.is_none() && vector["steps"].to_string().contains("2929");
            assert!(is_tie || json!(got) == *want, "{}", vector["name"]);
        }
        count += 1;
    }
    assert!(count > 150);
}

#[test]
fn cases_without_a_vector_are_counted_and_none_at_all_is_an_error() {
    let bench = Bench::new();
    let ran = bench.run("vectors op.keep compat.attrib --api gles2");
    let ran = ran
        .exits(0)
        .says("left out 1 case; the first, compat.attrib");
    assert_eq!(lines(&ran.stdout).len(), 1);
    let ran = bench.run("vectors blit.scissor --basic");
    ran.refuses(&["no vector", "--basic"]);
    // It ends with its reader, and so never comes to count what it left out.
    let first = bench.shell("$SC vectors --basic | head -n 1").output();
    assert_eq!(lines(&first).len(), 1);
}

#[test]
fn the_manuals_renderer_passes_until_it_has_a_bug() {
    let bench = Bench::new();
    let all = bench.run("vectors --basic").exits(0).stdout;
    assert!(all.lines().count() > 1500);
    bench.write("all.jsonl", &all);
    let few = all.split_inclusive('\n').filter(|line| line.len() < 3000);
    bench.write("few.jsonl", few.collect::<String>());
    let source = committed("docs/examples/renderer.c");
    let replay = |source: &str, vectors: &str| -> Ran {
        bench.write("renderer.c", source);
        bench.shell(&format!("cc renderer.c -lcjson && ./a.out <{vectors}"))
    };
    let summary = format!("{} vectors, 0 failed\n", all.lines().count());
    assert_eq!(replay(&source, "all.jsonl").output(), summary);
    let bugs = [
        (
            ("stored < 255 ? stored + 1 : 255", "stored + 1"),
            "FAIL op.incr_saturates: stencil at (3, 0): expected 255, got 0",
        ),
        (
            ("r->front.write_mask", "r->back.write_mask"),
            "FAIL clear.front_mask",
        ),
        (
            ("tests_depth && r->depth_mask", "tests_depth"),
            ": depth at",
        ),
        (("if (r->color_mask)", "if (1)"), ": drawn at"),
    ];
    for ((right, wrong), symptom) in bugs {
        assert!(source.contains(right), "{right}");
        let ran = replay(&source.replace(right, wrong), "few.jsonl");
        ran.exits(1).says(symptom);
    }
}
