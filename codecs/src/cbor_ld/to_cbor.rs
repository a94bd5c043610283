//! Writes a tree as deterministic CBOR.

use alloc::vec::Vec;

use super::tree::{Item, Key, NodeId, Order, Tree};
use crate::Error;
use crate::buffer::Buffer;
use crate::cbor::float;
use crate::cbor::head::{
    self, ARRAY, BYTES, FALSE, MAP, NEGATIVE, NULL, SINGLE, TEXT, TRUE, UNSIGNED,
};

const SMALLEST_NORMAL_HALF: f64 = 1.0 / 16_384.0;

#[derive(Debug, Default)]
pub(super) struct ToCbor {
    /// For each open container, its next child, and whether that has a key.
    open: Vec<(Option<NodeId>, bool)>,
}

impl ToCbor {
    /// Writes the value of `node`, and leaves its maps sorted.
    pub(super) fn write(
        &mut self,
        tree: &mut Tree,
        node: NodeId,
        out: &mut Buffer,
    ) -> Result<(), Error> {
        self.open.clear();
        self.item(tree, node, out)?;
        while let Some((next, has_key)) = self.open.last_mut() {
            let Some(node) = *next else {
                self.open.pop();
                continue;
            };
            *next = tree[node].next;
            match tree[node].key {
                _ if !*has_key => {}
                Key { code: Some(code), .. } => head::write(out, UNSIGNED, code.into()),
                key => write_string(out, TEXT, &tree[key.text]),
            }
            self.item(tree, node, out)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn item(&mut self, tree: &mut Tree, node: NodeId, out: &mut Buffer) -> Result<(), Error> {
        match tree[node].item {
            Item::Null => out.push(NULL),
            Item::Bool(value) => out.push(if value { TRUE } else { FALSE }),
            Item::Unsigned(argument) => head::write(out, UNSIGNED, argument),
            Item::Negative(argument) => head::write(out, NEGATIVE, argument),
            Item::Float(value) => write_float(out, value),
            Item::Text(text) => write_string(out, TEXT, &tree[text]),
            Item::Bytes(bytes) => write_string(out, BYTES, &tree[bytes]),
            Item::Array(elements) => {
                head::write(out, ARRAY, elements.len.into());
                self.open.push((elements.first, false));
            }
            Item::Map(_) => {
                let members = tree.sort(node, Order::Wire)?;
                head::write(out, MAP, members.len.into());
                self.open.push((members.first, true));
            }
        }
        Ok(())
    }
}

#[inline]
pub(super) fn write_string(out: &mut Buffer, major: u8, content: &[u8]) {
    head::write(out, major, content.len() as u64);
    out.extend(content);
}

/// Of the subnormal halves, the reference uses the powers of two only.
fn write_float(out: &mut Buffer, value: f64) {
    let is_power_of_two = value.to_bits().trailing_zeros() >= f64::MANTISSA_DIGITS - 1;
    let single = value as f32;
    if value.abs() < SMALLEST_NORMAL_HALF && !is_power_of_two && f64::from(single) == value {
        out.push(SINGLE);
        out.extend(&single.to_be_bytes());
    } else {
        float::write(out, value);
    }
}
