"""Draws one geometry in every form that read_mask takes. Needs Pillow, netpbm and ImageMagick."""

import subprocess
from pathlib import Path

from PIL import Image

HERE = Path(__file__).parent
ROWS = [
    "###........",
    "#.......#..",
    "##.........",
    "#....##....",
    ".....##...#",
]


def drawn(mode: str, solid: int | tuple[int, ...], fluid: int | tuple[int, ...]) -> Image.Image:
    image = Image.new(mode, (len(ROWS[0]), len(ROWS)))
    image.putdata([solid if mark == "#" else fluid for row in ROWS for mark in row])
    return image


def with_palette(colours: list[int]) -> Image.Image:
    """Index 1 is the solid, so that taking indices for shades gives the opposite mask."""
    image = drawn("P", 1, 0)
    image.putpalette(colours)
    return image


def convert(source: str, target: str, *command: str) -> None:
    made = subprocess.run([*command, str(HERE / source)], check=True, capture_output=True)
    (HERE / target).write_bytes(made.stdout)


def main() -> None:
    grey = drawn("L", 127, 128)
    colour = drawn("RGB", (255, 0, 255), (0, 255, 0))  # by the mean of the channels, the opposite mask
    deep = drawn("I;16", 0x10FF, 0xF000)  # with its bytes swapped, the opposite mask
    bits = drawn("1", 0, 255)
    palette = with_palette([250, 250, 200, 20, 20, 90])
    label = drawn("L", 0, 1)
    pictures = {
        "grey.png": grey,
        "rgb.png": colour,
        "palette.png": palette,
        "bits.png": bits,
        "deep.png": deep,
        "clear_rgb.png": drawn("RGBA", (0, 0, 0, 128), (0, 0, 0, 127)),
        "clear_grey.png": drawn("LA", (0, 255), (0, 0)),
        "label.png": label,
        "label_deep.png": drawn("I;16", 0, 1),
        "label_rgb.png": drawn("RGB", (0, 0, 0), (1, 1, 1)),
        "grey.bmp": grey,
        "rgb.bmp": colour,
        "bits.bmp": bits,
        "palette.bmp": palette,
        "grey.pgm": grey,
        "deep.pgm": deep,
        "label.pgm": label,
        "bits.pbm": bits,
        "rgb.ppm": colour,
    }
    for name, image in pictures.items():
        image.save(HERE / name)
    with_palette([0] * 6).save(HERE / "clear_palette.png", transparency=0)
    drawn("L", 20, 0).save(HERE / "clear_key.png", transparency=0)
    for name in ("grey.pgm", "label.pgm", "bits.pbm", "rgb.ppm"):
        convert(name, "text_" + name, "pnmtoplainpnm")
    convert("rgb.ppm", "interlaced.png", "pnmtopng", "-interlace")
    (HERE / "label_2_bits.png").write_bytes(
        subprocess.run(
            ["pnmtopng", "-force"],
            input=(HERE / "label.pgm").read_bytes().replace(b"255", b"3"),
            check=True,
            capture_output=True,
        ).stdout
    )
    subprocess.run(["convert", "grey.png", "-compress", "RLE", "BMP3:runs.bmp"], check=True, cwd=HERE)
    drawn("RGBA", (255, 255, 255, 255), (255, 255, 255, 0)).save(HERE / "other_white_on_clear.png")
    drawn("L", 180, 255).save(HERE / "other_pale.png")


if __name__ == "__main__":
    main()
