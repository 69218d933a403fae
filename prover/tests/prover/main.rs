mod cases;
mod contract;
mod random;
mod recheck;
mod text;
