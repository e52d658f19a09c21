//! Checks against descriptions that others publish: GitHub's API, its events, and SARIF.

use std::path::{Path, PathBuf};
use std::process::Command;

use serde_json::{Value, json};

use super::assert_has;
use super::findings::*;
use super::mock::BRANCH;
use super::server::Request;
use super::world::{World, report, write};
use crate::support::is_installed;

/// A file that .ci/install-tools installs.
pub fn tool(path: &str) -> Option<PathBuf> {
    let file = Path::new(env!("CARGO_MANIFEST_DIR")).join("target/tools").join(path);
    is_installed(&format!("{path} (see .ci/install-tools)"), file.exists()).then_some(file)
}

fn package(path: &str) -> Option<Value> {
    let file = tool(&format!("node_modules/{path}"))?;
    Some(serde_json::from_slice(&std::fs::read(file).unwrap()).unwrap())
}

#[track_caller]
fn validate(world: &World, schema: &Value, instance: &Value) {
    let Some(checker) = tool("venv/bin/check-jsonschema") else { return };
    write(&world.path("schema.json"), &schema.to_string());
    write(&world.path("instance.json"), &instance.to_string());
    let mut command = Command::new(checker);
    command.current_dir(world.path(".")).args(["--regex-variant=python", "--schemafile"]);
    let output = command.args(["schema.json", "instance.json"]).output().unwrap();
    assert!(output.status.success(), "{output:?}");
}

/// The description allows fields that it does not name, which would let a misspelt one pass.
fn close(schema: &mut Value) {
    let Value::Object(fields) = schema else { return };
    fields.values_mut().for_each(close);
    if fields.contains_key("properties") {
        fields.insert("additionalProperties".to_owned(), json!(false));
    }
}

fn operation<'a>(description: &'a Value, request: &Request) -> &'a Value {
    let matches = |template: &str| {
        template.split('/').count() == request.path.split('/').count()
            && template
                .split('/')
                .zip(request.path.split('/'))
                .all(|(expected, actual)| expected == actual || expected.starts_with('{'))
    };
    let paths = description["paths"].as_object().unwrap().iter().filter(|it| matches(it.0));
    let (_, path) = paths.min_by_key(|it| it.0.matches('{').count()).expect(&request.path);
    path.get(request.method.to_lowercase()).expect(&request.path)
}

#[test]
fn every_kind_of_request_fits_githubs_api_description() {
    let Some(description) = package("@octokit/openapi/generated/api.github.com.json") else {
        return;
    };
    let mut world = changing(&[10, 11, 50]);
    world.fault("POST", "/reviews", |github, request| {
        github.answer(request);
        github.answer(request)
    });
    world.post(&[fixed_at("f", &[10, 11]), fixed_at("g", &[50]), violation("h", vec![])]);
    world.on_run_of_fork();
    world.post(&[result("f", "verified")]);
    world.github().has_pull_request = false;
    world.on_push(BRANCH, &"0".repeat(40), false);
    world.post_with(&[fixed_at("f", &[10])], &["--commit-comment"]);
    world.check_out(BRANCH);
    world.run(&[]);

    let requests = world.github().requests.clone();
    let (mut operations, mut schemas, mut bodies) = (Vec::new(), Vec::new(), Vec::new());
    for request in requests.iter().filter(|request| request.path != "/graphql") {
        let operation = operation(&description, request);
        let parameters = operation["parameters"].as_array().into_iter().flatten();
        let parameters: Vec<_> = parameters
            .map(|it| it["$ref"].as_str().map_or(it, |to| description.pointer(&to[1..]).unwrap()))
            .collect();
        for (name, _) in &request.query {
            assert!(
                parameters.iter().any(|it| it["name"] == **name && it["in"] == "query"),
                "{name}"
            );
        }
        if let Some(schema) = operation.pointer("/requestBody/content/application~1json/schema") {
            schemas.push(schema.clone());
            bodies.push(request.json());
        }
        operations.push(operation["operationId"].as_str().unwrap());
    }
    operations.sort_unstable();
    operations.dedup();
    assert_eq!(operations.len(), 14, "{operations:#?}");
    schemas.iter_mut().for_each(close);
    validate(&world, &json!({ "prefixItems": schemas }), &json!(bodies));
}

#[test]
fn real_event_payloads_are_read() {
    let Some(events) = package("@octokit/webhooks-examples/api.github.com/index.json") else {
        return;
    };
    let mut world = changing(&[10]);
    for name in ["push", "pull_request", "merge_group", "workflow_run"] {
        let event = events.as_array().unwrap().iter().find(|event| event["name"] == name).unwrap();
        let examples = event["examples"].as_array().unwrap();
        assert!(!examples.is_empty());
        for example in examples {
            world.on(name, example.clone());
            world.post_with(&[], &["--comment=false"]).expect(0, "skipped");
        }
    }
}

#[test]
fn sarif_fits_its_schema_and_points_at_the_changed_line() {
    let world = changing(&[10]);
    let mut deletion = fixed_at("g", &[20]);
    deletion["repair"]["patches"][0]["after"] = json!([]);
    let mut methods = vec![fixed_at("f", &[10]), deletion, violation("h", vec![])];
    methods.extend(
        ["verified", "vacuous", "unknown", "unsupported", "error"].map(|it| result(it, it)),
    );
    let mut full = report(&methods);
    full["warnings"] = json!([{ "file": "my src/Ä.java", "line": 0, "message": "a = {0}" }]);
    let sarif = |report: Value| -> Value {
        write(&world.path("report.json"), &report.to_string());
        let step = world.run(&["--report", "../report.json", "--comment=false"]);
        serde_json::from_slice(&std::fs::read(&step.outputs["sarif"]).unwrap()).unwrap()
    };
    let (full, clean) = (sarif(full), sarif(report(&[])));

    assert_eq!(clean["runs"][0]["results"], json!([]));
    let results = full["runs"][0]["results"].as_array().unwrap();
    assert_eq!(results.len(), 8);
    let fixed = results.iter().find(|it| it["message"].to_string().contains("A.f breaks")).unwrap();
    assert_has(fixed["message"]["text"].as_str().unwrap(), "+    int v10 = good;");
    let region = json!({ "startLine": 10, "startColumn": 1, "endLine": 10, "endColumn": 19 });
    assert_eq!(fixed["locations"][0]["physicalLocation"]["region"], region);
    assert_eq!(
        fixed["fixes"][0]["artifactChanges"][0]["replacements"],
        json!([{ "deletedRegion": region, "insertedContent": { "text": line(10, "good") } }])
    );
    assert_has(&results[7].to_string(), "my%20src/%C3%84.java");
    assert_eq!(results[7]["message"]["text"], "a = {{0}}");

    if let Some(schema) = package("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json") {
        validate(&world, &schema, &full);
        validate(&world, &schema, &clean);
    }
}
