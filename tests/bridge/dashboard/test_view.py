"""The 3D view's meshes and pacing, run in the browser."""

# Counts each unit face of the merged quads, and of a plain scan of the cells, in the browser.
FACES = """async (top) => {
  const { Volume } = await import("/view/volume.js");
  const { meshChunk } = await import("/view/mesher.js");
  const cube = (red) => ({ colours: Array(3).fill([red, 0, 0]), boxes: [[0, 0, 0, 1, 1, 1]] });
  const volume = new Volume([{ boxes: [] }, cube(1), cube(2)]);
  let seed = 1;
  const cells = [];
  for (let x = -2; x < 36; x++) for (let y = 28; y < 36; y++) for (let z = 26; z < 36; z++) {
    seed = (seed * 48271) % 2147483647;
    if (seed % 7) cells.push([x, y, z, seed % 5 ? 1 : 2]);
  }
  for (const cell of cells) volume.set(...cell);
  const plain = [];
  for (const [x, y, z, index] of cells) for (let face = 0; face < 6; face++) {
    const [next, corner] = [[x, y, z], [x, y, z]];
    next[face >> 1] += face & 1 ? 1 : -1;
    corner[face >> 1] += face & 1;
    const covered = next[1] <= top && volume.get(...next);
    if (y <= top && !covered) plain.push(String([corner, face, index]));
  }
  const merged = [];
  let quads = 0;
  for (const chunk of volume.chunks.values()) {
    const bytes = meshChunk(chunk, volume.palette, top).bytes.slice();
    const floats = new Float32Array(bytes.buffer);
    for (let at = 0; at < bytes.length; at += 80, quads++) {
      const along = (axis) => [0, 5, 10, 15].map((vertex) => floats[at / 4 + vertex + axis]);
      const low = [0, 1, 2].map((axis) => Math.min(...along(axis)));
      const high = [0, 1, 2].map((axis) => Math.max(low[axis] + 1, ...along(axis)));
      for (let x = low[0]; x < high[0]; x++) for (let y = low[1]; y < high[1]; y++)
        for (let z = low[2]; z < high[2]; z++)
          merged.push(String([x, y, z, bytes[at + 16], bytes[at + 12]]));
    }
  }
  return [plain.sort(), merged.sort(), quads];
}"""


def test_merged_quads_cover_exactly_the_visible_faces(page, served):
    page.goto(served.address.url)
    for top in (30, 31, 32, 99):  # chunks meet between 31 and 32
        plain, merged, quads = page.evaluate(FACES, top)
        assert merged == plain
        assert 0 < quads < len(plain)


# The quads, colours and bounds of a rough mesh of two blocks in one lump and one in the next.
ROUGH = """async (top) => {
  const { Volume } = await import("/view/volume.js");
  const { meshRoughly } = await import("/view/mesher.js");
  const paint = (red) => ({ colours: Array(3).fill([red, 0, 0]) });
  const volume = new Volume([{}, paint(1), paint(2)]);
  for (const cell of [[33, 1, 2, 1], [34, 2, 2, 2], [37, 1, 1, 1]]) volume.set(...cell);
  const [chunk] = volume.chunks.values();
  const bytes = meshRoughly(chunk, volume.palette, top).bytes.slice();
  const floats = new Float32Array(bytes.buffer);
  const along = (axis) => floats.filter((_, at) => at % 5 === axis);
  return {
    reds: [...bytes.filter((_, at) => at % 80 === 12)],
    low: [0, 1, 2].map((axis) => Math.min(...along(axis))),
    high: [0, 1, 2].map((axis) => Math.max(...along(axis))),
  };
}"""


def test_a_rough_mesh_wraps_the_blocks_under_the_cut(page, served):
    page.goto(served.address.url)
    whole = {"reds": [2] * 5 + [1] * 5, "low": [32, 0, 0], "high": [40, 4, 4]}
    assert page.evaluate(ROUGH, 99) == whole
    assert page.evaluate(ROUGH, 1) == {**whole, "reds": [1] * 10, "high": [40, 2, 4]}


# Whether the view is rough after these frames, and whether it is once it has come to rest.
PACE = """async ([waits, quads]) => {
  const { Pace } = await import("/view/pace.js");
  const { promise: still, resolve } = Promise.withResolvers();
  const pace = new Pace(resolve);
  for (const wait of waits) {
    pace.noteChange();
    pace.noteFrame(wait, quads);
  }
  const moving = pace.rough;
  if (moving) await still;
  return [moving, pace.rough];
}"""


def test_only_a_large_model_moving_on_slow_graphics_is_drawn_roughly(page, served):
    page.goto(served.address.url)
    assert page.evaluate(PACE, [[500] * 3, 10**6]) == [True, False]
    assert page.evaluate(PACE, [[500] * 3, 1000]) == [False, False]
    assert page.evaluate(PACE, [[16] * 20 + [60_000, 16], 10**6]) == [False, False]


# What one cell holds at each of these ticks, when one turtle fills it and another then replaces it.
SHARED_CELL = """async (moments) => {
  const { Model } = await import("/view/model.js");
  const { Replay } = await import("/view/replay.js");
  const route = (tick, index) => ({
    poses: new Int32Array(8),
    ticks: Int32Array.of(0, tick),
    changes: Int32Array.of(1, 0, 0, 0, index),
  });
  const model = new Model(Array(4).fill({ opacity: 1 }), [0, 0, 0, 3]);
  const replay = new Replay(model, [route(24, 2), route(8, 1)]);
  return moments.map((tick) => (replay.seek(replay.stepsAt(tick)), model.get(0, 0, 0)));
}"""


def test_a_replay_of_several_turtles_winds_both_ways_in_the_order_of_time(page, served):
    page.goto(served.address.url)
    assert page.evaluate(SHARED_CELL, [24, 0, 8, 23, 24, 10]) == [2, 3, 1, 1, 2, 1]
