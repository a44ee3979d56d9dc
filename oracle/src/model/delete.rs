//! Deleting objects (§5.1.2, §5.1.3).

use super::objects::FramebufferId;
use super::{Command, Machine, invalid};

impl Machine<'_> {
    /// It is unbound, and detached from the bound framebuffers. Others, and views, keep its images.
    pub(super) fn delete_image(&mut self, name: &str, targets: &[u32]) -> Command {
        let object = self.object_named(name, targets)?;
        self.names.objects.remove(name);
        self.context.bound.retain(|_, bound| *bound != object);
        for id in [self.context.draw, self.context.read] {
            if let FramebufferId::Object(index) = id {
                let framebuffer = &mut self.context.framebuffers[index];
                for point in [
                    &mut framebuffer.depth,
                    &mut framebuffer.stencil,
                    &mut framebuffer.depth_stencil,
                ] {
                    point.take_if(|attachment| attachment.object == Some(object));
                }
            }
        }
        let store = self.shared.store(object);
        if self.images.name(store) == name {
            self.images.orphan(store);
        }
        Ok(())
    }

    /// Where it was bound, the default framebuffer is (§9.2). Its images stay as they are.
    pub(super) fn delete_framebuffer(&mut self, name: &str) -> Command {
        let id = self.framebuffer_named(name)?;
        if id.is_window() {
            return invalid("the window cannot be deleted");
        }
        self.names.framebuffers.retain(|&(_, known)| known != id);
        for binding in [&mut self.context.draw, &mut self.context.read] {
            if *binding == id {
                *binding = FramebufferId::Window;
            }
        }
        Ok(())
    }
}
