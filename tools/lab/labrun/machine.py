# SPDX-License-Identifier: MIT
"""The virtual board: its devicetree, its images, and QEMU's command line.

The file systems are images mapped into the guest's address space. Reading them
never waits for the host, which under the counted clock would let time leap.
"""

import os
import shlex
import shutil
from dataclasses import dataclass, field
from pathlib import Path

from . import archive, rootfs
from .host import LAB, ROOT, LabError, run
from .kernels import Kernel

RAM_BASE = 1 << 30
RAM_SIZE = 1 << 30

KERNEL_ARGUMENTS = [
    "console=ttyAMA0", "loglevel=7", f"mem={RAM_SIZE >> 20}M", "numa=off", "nokaslr",
    "panic=-1", "oops=panic", "softlockup_panic=1", "sysctl.kernel.hung_task_panic=1",
    "slub_debug=FZP", "kfence.sample_interval=20", "printk.devkmsg=on", "log_buf_len=1M",
    "vt.global_cursor_default=0", "cryptomgr.notests", "audit=0",
]


@dataclass
class Job:
    """One run of the lab."""

    command: list[str]
    board: str = "default"
    counted_clock: bool = True
    out: Path | None = None
    shares: list[Path] = field(default_factory=list)
    environment: list[str] = field(default_factory=list)
    kernel_arguments: list[str] = field(default_factory=list)
    qemu_arguments: list[str] = field(default_factory=list)

    def shared_folders(self) -> list[Path]:
        """Each appears at its own path, which must not hide one of the guest's."""
        system = {"usr", "lib", "bin", "sbin", "etc", "proc", "sys", "dev", "lab"}

        def possible(path: Path) -> bool:
            return (len(path.parts) > 1 and path != Path("/run") and
                    (path.parts[1] not in system or path.parts[1:3] == ("usr", "src")))

        asked = [*self.shares, *filter(None, [self.out])]
        for path in asked:
            if not possible(path):
                raise LabError(f"{path} cannot be shared: it would hide the guest's own files")
        wanted = {path for path in [ROOT, Path.cwd(), *asked] if possible(path)}
        return sorted(path for path in wanted if not wanted.intersection(path.parents))


def board_file(name: str) -> Path:
    boards = {path.stem: path for path in LAB.glob("boards/*.dtso")}
    if name in boards:
        return boards[name]
    if Path(name).is_file():
        return Path(name)
    raise LabError(f"there is no board {name}; give a .dtso file or one of "
                   + ", ".join(sorted(boards)))


def preprocess(source: Path, kernel: Kernel, *defines: str) -> str:
    bindings = next(kernel.root.glob("usr/src/*/include/dt-bindings")).parent
    return run("cpp", "-nostdinc", "-undef", "-x", "assembler-with-cpp", "-D__DTS__", *defines,
               "-I", ROOT / "dts", "-I", LAB / "boards", "-I", bindings, source)


def _escape(value: object) -> str:
    return str(value).replace(",", ",,")


class Machine:
    """Everything for one boot, in a scratch folder."""

    def __init__(self, job: Job, kernel: Kernel, root: rootfs.RootFs, scratch: Path) -> None:
        self.job, self.kernel, self.root, self.scratch = job, kernel, root, scratch
        self.stage = scratch / "product"  # laid over Debian's root
        self._images = [root.image, scratch / "product.img"]

    def unpack(self, packages: list[Path]) -> None:
        """Adds the files of Debian packages, whose scripts are not run."""
        archive.merge_usr(self.stage)
        for package in packages:
            archive.extract(package, self.stage)

    def pack(self, modules: Path, programs: Path) -> None:
        self._pack_product(modules, programs)
        self._pack_initramfs(modules)
        self._compile_devicetree()

    def _pack_product(self, modules: Path, programs: Path) -> None:
        stage = self.stage
        shutil.copytree(modules / "lib/modules", stage / "usr/lib/modules", copy_function=os.link)
        # An unpacked package takes the place of what the checkout built.
        packaged = ["*pixelwire*"] if (stage / "usr/bin/pixelwire").exists() else []
        for name in ("bin", "lib", "python"):
            if (programs / name).is_dir():
                shutil.copytree(programs / name, stage / "usr/local" / name, symlinks=True,
                                ignore=shutil.ignore_patterns(*packaged))
        for name in ("lab", "etc"):
            (stage / name).mkdir(exist_ok=True)
        shutil.copy(LAB / "guest/session", stage / "lab")
        shutil.copy(LAB / "guest/mdev.conf", stage / "etc")
        (stage / "etc/passwd").write_text("root:x:0:0::/root:/bin/sh\n"
                                          "nobody:x:65534:65534::/:/bin/sh\n")
        (stage / "etc/group").write_text("root:x:0:\naudio:x:29:\nvideo:x:44:\nnogroup:x:65534:\n")
        (stage / "lab/setup").write_text(self._setup_script())
        (stage / "lab/job").write_text(
            f"cd {shlex.quote(str(Path.cwd()))} 2>/dev/null || cd /root\n"
            f"exec {shlex.join(self.job.command)}\n")
        rootfs.make_image(stage, self._images[1])

    def _setup_script(self) -> str:
        lines = []
        for index, folder in enumerate(map(shlex.quote, map(str, self.job.shared_folders()))):
            lines += [f"mkdir -p {folder}",
                      f"mount -t 9p -o trans=virtio,msize=512000,cache=mmap share{index} {folder}"]
        out = [f"PIXELWIRE_OUT={self.job.out}"] if self.job.out else []
        lines += [f"export {shlex.quote(setting)}"
                  for setting in [f"PIXELWIRE_SOURCE={ROOT}", *out, *self.job.environment]]
        return "\n".join(lines) + "\n"

    def _pack_initramfs(self, modules: Path) -> None:
        stage = self.scratch / "initramfs"
        shutil.copytree(modules / "boot", stage / "modules", copy_function=os.link)
        (stage / "bin").mkdir()
        shutil.copy(self.root.sysroot / "bin/busybox", stage / "bin")
        shutil.copy(LAB / "guest/init", stage)
        names = "".join(f"{path.relative_to(stage)}\n" for path in sorted(stage.rglob("*")))
        run("cpio", "-o", "-Hnewc", "-R0:0", "-O", self.scratch / "initrd", cwd=stage, stdin=names)

    def _compile_devicetree(self) -> None:
        virt, base, overlay = (self.scratch / name for name in ("virt.dtb", "base.dtb", "o.dtbo"))
        run(*self._hardware(), "-M", f"dumpdtb={_escape(virt)}")
        sizes = [image.stat().st_size for image in self._images]
        start = RAM_BASE + RAM_SIZE
        controllers = preprocess(LAB / "boards/parts/base.dtsi", self.kernel,
                                 f"-DROOT_IMAGE={start} {sizes[0]}",
                                 f"-DPRODUCT_IMAGE={start + sizes[0]} {sizes[1]}")
        run("dtc", "-q@", "-o", base, stdin=run("dtc", "-q", "-Odts", virt) + controllers)
        run("dtc", "-q@", "-o", overlay, stdin=preprocess(board_file(self.job.board), self.kernel))
        run("fdtoverlay", "-i", base, "-o", self.scratch / "board.dtb", overlay)

    def _hardware(self) -> list[str]:
        total = RAM_SIZE + sum(image.stat().st_size for image in self._images)
        command = ["qemu-system-aarch64", "-M", "virt", "-cpu", "cortex-a53", "-nodefaults",
                   "-display", "none", "-nic", "none", "-m", f"{total}B",
                   "-smp", "1" if self.job.counted_clock else "2",
                   "-object", f"memory-backend-ram,id=ram,size={RAM_SIZE}",
                   "-numa", "node,memdev=ram"]
        for index, image in enumerate(self._images):
            command += ["-object", f"memory-backend-file,id=image{index},share=off,"
                        f"size={image.stat().st_size},mem-path={_escape(image)}",
                        "-numa", f"node,memdev=image{index}"]
        return command

    def command(self, stdin_fd: int) -> list[str]:
        """Output goes to the files kernel.log, stdout, stderr and report in the scratch folder."""
        command = self._hardware() + [
            "-no-reboot", "-kernel", str(self.kernel.image),
            "-initrd", str(self.scratch / "initrd"), "-dtb", str(self.scratch / "board.dtb"),
            "-append", " ".join(KERNEL_ARGUMENTS + self.job.kernel_arguments),
            "-serial", f"file:{self.scratch}/kernel.log",
            "-device", "virtio-serial-pci,ioeventfd=off,max_ports=5",
            "-chardev", f"socket,id=stdin,fd={stdin_fd}",
            "-device", "virtserialport,chardev=stdin,name=stdin"]
        for port in ("stdout", "stderr", "report"):
            command += ["-chardev", f"file,id={port},path={_escape(self.scratch / port)}",
                        "-device", f"virtserialport,chardev={port},name={port}"]
        for index, folder in enumerate(self.job.shared_folders()):
            command += ["-virtfs", f"local,path={_escape(folder)},mount_tag=share{index},"
                        "security_model=none,multidevs=remap"]
        if self.job.counted_clock:
            command += ["-icount", "shift=0,sleep=off"]
        return command + self.job.qemu_arguments
