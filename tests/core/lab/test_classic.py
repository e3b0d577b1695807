import cv2
import numpy as np

from support import leaves
from uncial.lab.classic import cuts_of, thresholded
from uncial.lab.cut_letters import cut_letters
from uncial.lab.studies.cascade import cleaned


def test_letters_that_touch_are_one_box_and_are_left_out():
    grey = leaves.grey_of(leaves.leaf()).copy()
    page = leaves.read_pixels(grey)[0]
    apart = [x.letters[0] for x in cuts_of(thresholded(grey, page), page) if x.is_single]
    letters = page.main_lines[0].letters
    pair = next(letters[at : at + 2] for at in range(9) if set(letters[at : at + 2]) <= set(apart))
    cv2.line(grey, *(tuple(map(round, x.anchor)) for x in pair), 40, 25)
    cuts = cuts_of(thresholded(grey, page), page)
    assert [x.is_single for x in cuts if set(pair) <= set(x.letters)] == [False]


def test_a_transcribed_image_gives_centred_binary_frames(leaf_file):
    leaf_file.with_suffix(".txt").write_text("\n".join(map("".join, leaves.leaf_lines())), "utf-8")
    found = cut_letters(leaf_file, leaves.starter().alphabet)
    assert found.images.shape[1:] == (67, 76) and set(np.unique(found.images)) == {0, 1}
    widths = found.images.any(axis=1).sum(axis=1)
    assert widths[found.labels == "Ι"].max() < widths[found.labels == "Ο"].min()


def test_a_speck_does_not_push_a_letter_out_of_its_corner():
    image = np.zeros((50, 50), np.float32)
    image[15:35, 22:28] = 1
    speckled = image.copy()
    speckled[1:4, 2:5] = 1
    assert np.array_equal(cleaned(speckled), image)
