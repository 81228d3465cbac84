pub(super) fn lower(_: &super::tree::Program, _: &crate::source::Sources) -> crate::ir::Program {
    crate::ir::Program::new()
}
