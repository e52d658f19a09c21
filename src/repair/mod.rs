//! Localise, mutate, prune, search, rank, confirm.

mod operator;

pub(crate) use operator::Operator;

#[derive(Clone, Copy, Debug, PartialEq, Eq, serde::Serialize, serde::Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Strategy {
    Guided,
    Pruned,
    Exhaustive,
}
