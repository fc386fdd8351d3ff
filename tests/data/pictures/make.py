"""Draws one geometry in every form that read_mask takes.

Needs Pillow, NumPy, tifffile, netpbm and ImageMagick.
"""

import subprocess
from pathlib import Path

import numpy as np
import tifffile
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


def two_values(solid: float, fluid: float, kind: str) -> np.ndarray:
    return np.array([[solid if mark == "#" else fluid for mark in row] for row in ROWS], kind)


def stack(kind: str) -> np.ndarray:
    """Slice 1 of three is the geometry."""
    middle = two_values(0, 1, kind)
    return np.stack([middle[::-1], middle, middle[:, ::-1]])


def write_tiffs(colour: Image.Image, palette: Image.Image) -> None:
    def write(name: str, values: np.ndarray, **options: object) -> None:
        tifffile.imwrite(HERE / name, values, **({"metadata": None, "software": False} | options))

    write("grey.tif", two_values(127, 128, "u1"), rowsperstrip=2)
    write("white_is_zero.tif", two_values(128, 127, "u1"), photometric="miniswhite")
    write("bits_white_is_zero.tif", two_values(1, 0, "?"), photometric="miniswhite")
    write("deep_big_endian.tif", two_values(0x10FF, 0xF000, "u2"), byteorder=">", bigtiff=True)
    write("label_signed.tif", two_values(0, -3, "i4"))
    write("float.tif", two_values(0.49, 0.51, "f4"), compression="zlib")
    write("planes.tif", np.moveaxis(np.array(colour), 2, 0), photometric="rgb", planarconfig="separate")
    # The shades 0.45 and 0.55, with an opacity of 0.6 that has been multiplied in. Both are stored as dark.
    shades = two_values(0.45, 0.55, "f8")
    for kind, opaque, channels in (("u1", 255, 3), ("u2", 65535, 1), ("f4", 1, 1)):
        values = 0.6 * opaque * np.dstack([shades] * channels + [np.ones_like(shades)])
        tags = {"photometric": "rgb" if channels == 3 else "minisblack", "extrasamples": ["assocalpha"]}
        write(f"premultiplied_{kind}.tif", values.astype(kind), **tags)
    write("other_stack.tif", stack("u1"), photometric="minisblack")
    write("other_imagej.tif", stack("u1"), imagej=True, truncate=True, metadata={})
    j, i = np.mgrid[:21, :37]
    write("other_tiles.tif", (i + 100 * j).astype("u2"), tile=(16, 16), compression="zlib", predictor=True)
    drawn("1", 0, 255).save(HERE / "fax.tif", compression="group4")
    colour.save(HERE / "rgb.tif", compression="tiff_lzw")
    drawn("LA", (0, 128), (0, 127)).save(HERE / "clear.tif", compression="packbits")
    drawn("L", 0, 255).transpose(Image.Transpose.ROTATE_90).save(HERE / "turned.tif", tiffinfo={274: 6})
    drawn("L", 0, 255).convert("RGB").save(HERE / "jpeg.tif", compression="jpeg", quality=90)
    colour.convert("CMYK").save(HERE / "other_cmyk.tif")
    palette.save(HERE / "palette.tif")
    subprocess.run(["convert", "grey.png", "-depth", "12", "12_bits.tif"], check=True, cwd=HERE)


def write_jpegs() -> None:
    grey = drawn("L", 0, 255)
    grey.save(HERE / "grey.jpg", quality=90, optimize=True)
    drawn("RGB", (90, 0, 90), (200, 255, 200)).save(HERE / "progressive.jpg", quality=90, progressive=True)
    exif = Image.Exif()
    exif[274] = 8
    grey.transpose(Image.Transpose.ROTATE_270).save(HERE / "turned.jpg", quality=90, optimize=True, exif=exif)


def write_arrays() -> None:
    np.save(HERE / "bool.npy", two_values(0, 1, "?"))
    np.save(HERE / "columns_first.npy", np.asfortranarray(two_values(0, 255, "u1")))
    np.save(HERE / "whole_big_endian.npy", two_values(0, -7, ">i8"))
    np.save(HERE / "float.npy", two_values(-0.0, 1, "f8")[..., None])
    np.save(HERE / "other_stack.npy", stack("u2"))
    np.save(HERE / "other_stack_columns_first.npy", np.asfortranarray(stack("f4")))
    for kind in ("<f2", ">f4", ">i2"):
        np.save(HERE / f"other_{kind[1:]}.npy", np.array([[-300, 0.1], [2, 1025]]).astype(kind))
    np.savetxt(HERE / "other_table.txt", two_values(0, 1, "f8"), header="a mask")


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
    exif = Image.Exif()
    exif[274] = 6
    grey.transpose(Image.Transpose.ROTATE_90).save(HERE / "turned.png", exif=exif)
    grey.save(HERE / "other_animated.png", save_all=True, append_images=[drawn("L", 255, 0)])
    write_tiffs(colour, palette)
    write_jpegs()
    write_arrays()


if __name__ == "__main__":
    main()
