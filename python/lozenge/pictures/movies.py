"""Movies: a panel that is drawn again for each frame, and the encoders of GIF and MP4."""

from __future__ import annotations

import contextlib
import io
import math
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from typing import Any

import numpy as np
from PIL import Image

from .labels import field_label, fixed_values
from .layout import Layout
from .panels import Panel
from .request import PlotError
from .sampling import extremes_of, read_curve
from .scales import Scale

MOVIE_FORMATS = ("gif", "mp4")
FRAMES = 120
FRAMES_PER_SECOND = 20


def profile_frames(layout: Layout) -> Iterator[Image.Image]:
    """The profile at evenly spaced times, on axes that hold still. Frames may be skipped, but none is made up."""
    selection, request, time = layout.selection, layout.request, layout.selection.time
    if request.panel not in (None, "curves"):
        request.refuse("panel", "a movie shows the profile as it changes. Leave this out.")
    free = layout.free(in_time=True)
    if len(free) < 2 or free[0] is not time:
        raise PlotError(f"{selection.source.name}: a movie needs t and another coordinate to vary. Draw a picture.")
    along = free[1]
    stride = math.ceil((time.count - 1) / ((request.frames or FRAMES) - 1))
    frames = [selection.at(time, rank) for rank in range(time.begin, time.end, stride)]
    # The extremes of each frame. They are not finite if it has a gap.
    ends = [np.append(extremes_of(y), y.max()) for _, y in (read_curve(frame, along) for frame in frames)]
    scale = Scale(extremes_of(*ends), selection.limits, margin=0.05)

    def paint(panel: Panel) -> None:
        panel.note_gaps(selection, ends)
        panel.line(along, *read_curve(frames[0], along))
        panel.mark("x", along)
        panel.mark_values(scale, field_label(selection, request))
        panel.axes.set_title(fixed_values(frames[0].coordinates), loc="left")

    page = layout.alone(paint)
    canvas: Any = page.canvas
    axes = page.axes[0]
    canvas.draw()  # This settles the layout, which then stays.
    page.set_layout_engine("none")
    line, clock = axes.get_lines()[0], axes.set_title("", loc="left")
    line.set_visible(False)
    canvas.draw()
    background = canvas.copy_from_bbox(page.bbox)
    line.set_visible(True)
    for frame in frames:
        x, y = read_curve(frame, along)
        line.set_data(x, scale.drawn(y))
        clock.set_text(fixed_values(frame.coordinates))
        canvas.restore_region(background)
        axes.draw_artist(line)
        axes.draw_artist(clock)
        yield Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")


def encode_gif(frames: Iterator[Image.Image], rate: float) -> bytes:
    first = next(frames).quantize(255, method=Image.Quantize.MAXCOVERAGE)
    # Pillow matches colours to six bits, and would give the paper any shade that is nearly white.
    first.putpalette([255 if level >= 248 else level for level in first.getpalette() or []])
    rest = (
        frame.quantize(palette=first, dither=Image.Dither.NONE) for frame in frames
    )  # One palette does not flicker.
    stream = io.BytesIO()
    first.save(stream, "GIF", save_all=True, append_images=rest, duration=round(1000 / rate), loop=0, optimize=False)
    return stream.getvalue()


def encode_mp4(frames: Iterator[Image.Image], rate: float) -> bytes:
    ffmpeg = shutil.which("ffmpeg")
    if ffmpeg is None:
        raise PlotError("an MP4 needs ffmpeg. Install it, as with `apt install ffmpeg`, or write a .gif.")
    first = next(frames)
    # The encoder seeks in its output, so that is a file. It has no name, and so cannot be left behind.
    with tempfile.TemporaryFile() as movie, tempfile.TemporaryFile() as log:
        command = [ffmpeg, "-y", "-loglevel", "error", "-f", "rawvideo", "-pix_fmt", "rgb24", "-r", str(rate)]
        command += ["-s", f"{first.width}x{first.height}", "-i", "-"]
        # Most players take only this format of pixels, which needs even sides.
        command += ["-vf", "pad=ceil(iw/2)*2:ceil(ih/2)*2:color=white", "-pix_fmt", "yuv420p"]
        command += ["-f", "mp4", f"/proc/self/fd/{movie.fileno()}"]
        encoder = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=log, stderr=log, pass_fds=[movie.fileno()], restore_signals=False
        )
        with contextlib.suppress(BrokenPipeError), encoder:
            assert encoder.stdin is not None
            encoder.stdin.write(first.tobytes())
            for frame in frames:
                encoder.stdin.write(frame.tobytes())
        log.seek(0)
        complaint = log.read().decode(errors="replace").strip()
        if encoder.wait() != 0 or complaint:
            raise OSError(f"ffmpeg ended with status {encoder.returncode}: {complaint}")
        return movie.read()


def encoded_movie(layout: Layout, format: str) -> bytes:
    encode = encode_gif if format == "gif" else encode_mp4
    return encode(profile_frames(layout), layout.request.fps or FRAMES_PER_SECOND)
