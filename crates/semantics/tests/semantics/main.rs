mod hir;
mod placement;
mod running;
