//! Prints the options of an EXI message.

use ldpack::{ExiAlignment, ExiOptions};
use serde_json::{Value, json};

pub(super) fn as_json(options: ExiOptions) -> Value {
    json!({
        "alignment": options.alignment.name(),
        "block_size": options.block_size,
        "value_max_length": options.value_max_length,
        "value_partition_capacity": options.value_partition_capacity,
        "cookie": options.cookie,
        "header_options": options.header_options,
        "schema_id": options.schema_id,
    })
}

/// The flags that write such a message; none for the defaults.
pub(super) fn as_flags(options: ExiOptions) -> Vec<String> {
    let block_size =
        Some(options.block_size).filter(|&size| size != ExiOptions::default().block_size);
    let stated = [
        (options.alignment != ExiAlignment::BitPacked)
            .then(|| format!("--exi-alignment {}", options.alignment)),
        block_size.map(|size| format!("--exi-block-size {size}")),
        options.value_max_length.map(|length| format!("--exi-value-max-length {length}")),
        options
            .value_partition_capacity
            .map(|count| format!("--exi-value-partition-capacity {count}")),
        options.schema_id.then(|| "--exi-schema-id".into()),
    ];
    let mut flags: Vec<String> = stated.into_iter().flatten().collect();
    match options.header_options {
        Some(true) => flags.push("--exi-header-options".into()),
        _ if flags.is_empty() => {}
        _ => flags.push("--exi-header-options=no".into()),
    }
    flags.extend(options.cookie.then(|| "--exi-cookie".into()));
    flags
}
