//! Damaging a value's serde form in every small way, to show that nothing read from a file panics.

use serde::{Serialize, de::DeserializeOwned};
use serde_json::{Value, json};
use std::panic::{AssertUnwindSafe, catch_unwind};

/// Gives `exercise` each damaged copy of `value` that still deserialises. It should call every
/// method; they may fail, but not panic.
#[track_caller]
pub fn survives_damage<T: Serialize + DeserializeOwned>(value: &T, exercise: impl Fn(&T)) {
    let whole = serde_json::to_value(value).unwrap();
    exercise(&serde_json::from_value(whole.clone()).unwrap());
    let mut changes = Vec::new();
    gather_changes(&whole, "", &mut changes);
    assert!(!changes.is_empty());

    let mut panics = Vec::new();
    for (place, replacement) in changes {
        let mut damaged = whole.clone();
        *damaged.pointer_mut(&place).unwrap() = replacement.clone();
        let attempt = || {
            if let Ok(value) = serde_json::from_value(damaged) {
                exercise(&value);
            }
        };
        if catch_unwind(AssertUnwindSafe(attempt)).is_err() {
            panics.push(format!("{place} = {:.60}", replacement.to_string()));
        }
    }
    assert!(panics.is_empty(), "panics with:\n{}", panics.join("\n"));
}

/// Every replacement for this node, and for those under it. A list's ends stand for all its items.
fn gather_changes(node: &Value, place: &str, changes: &mut Vec<(String, Value)>) {
    for replacement in replacements(node) {
        changes.push((place.to_string(), replacement));
    }
    match node {
        Value::Object(fields) => {
            for (name, field) in fields {
                gather_changes(field, &format!("{place}/{name}"), changes);
            }
        }
        Value::Array(items) => {
            for (i, item) in items.iter().enumerate() {
                if i == 0 || i + 1 == items.len() {
                    gather_changes(item, &format!("{place}/{i}"), changes);
                }
            }
        }
        _ => {}
    }
}

fn replacements(node: &Value) -> Vec<Value> {
    let mut all = match node {
        Value::Null => vec![json!(0), json!([]), json!("")],
        Value::Bool(truth) => vec![json!(!truth)],
        Value::Number(number) if number.is_f64() => {
            vec![json!(0.0), json!(-1.0), json!(1e308), json!(-1e308)]
        }
        Value::Number(_) => {
            let small = [i64::from(i32::MIN), 0, 1, 2, 3, 400, i64::from(i32::MAX)];
            let large = [u64::from(u32::MAX), u64::MAX];
            [&small.map(Value::from)[..], &large.map(Value::from)].concat()
        }
        Value::String(_) => vec![json!("")],
        Value::Array(items) => list_replacements(items),
        Value::Object(fields) if fields.contains_key("dim") => reshaped(node),
        Value::Object(_) => Vec::new(),
    };
    all.push(Value::Null);
    all
}

fn list_replacements(items: &[Value]) -> Vec<Value> {
    let Some(first) = items.first() else {
        return vec![json!([0]), json!(vec![0.5; 9])];
    };
    let mut lists = vec![
        Vec::new(),
        items[..1].to_vec(),
        items[1..].to_vec(),
        [items, &items[..1]].concat(),
        items.iter().rev().cloned().collect(),
        vec![first.clone(); items.len()],
    ];
    if first.is_boolean() {
        lists.push(vec![json!(false); items.len()]);
    }
    lists.into_iter().map(Value::from).collect()
}

/// An array with other shapes, and as many values as each needs.
fn reshaped(array: &Value) -> Vec<Value> {
    let shape: Vec<usize> = serde_json::from_value(array["dim"].clone()).unwrap();
    let mut shapes = vec![
        shape.iter().rev().copied().collect(),
        shape[1..].to_vec(),
        [&shape[..], &[2]].concat(),
    ];
    for (axis, &length) in shape.iter().enumerate() {
        for other in [0, 1, length.saturating_sub(1), length + 1] {
            let mut changed = shape.clone();
            changed[axis] = other;
            shapes.push(changed);
        }
    }
    let mut values = array["data"].as_array().unwrap().clone();
    values.push(values.first().cloned().unwrap_or(json!(0.5)));
    let with_shape = |shape: Vec<usize>| {
        let data: Vec<_> = values.iter().cycle().take(shape.iter().product()).collect();
        json!({"v": 1, "dim": shape, "data": data})
    };
    shapes.into_iter().map(with_shape).collect()
}
