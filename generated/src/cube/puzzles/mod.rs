// Tangled from book/cube/puzzles/overview.md [ddd4cbbfc3360f15]
//! Any puzzle.

pub(crate) mod assembly;
pub(crate) mod bandages;
pub(crate) mod catalogue;
pub(crate) mod choice;
pub(crate) mod colours;
pub(crate) mod costs;
pub(crate) mod moves;
pub(crate) mod parts;
pub(crate) mod pieces;
pub(crate) mod plain;
pub(crate) mod products;
pub(crate) mod puzzle;
pub(crate) mod ranked;
pub(crate) mod seeker;
pub(crate) mod spelling;
pub(crate) mod symmetries;
