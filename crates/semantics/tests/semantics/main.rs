mod hir;
mod running;
