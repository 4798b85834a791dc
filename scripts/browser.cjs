// Steps through trace pages as a person would. `browser.sh` starts it.
const assert = require("node:assert/strict");
const { execFileSync } = require("node:child_process");
const fs = require("node:fs");
const path = require("node:path");
const { pathToFileURL } = require("node:url");
const { chromium } = require("playwright-core");

const [vm, work] = process.argv.slice(2);

async function open(browser, name, traceArguments, colorScheme) {
  const file = path.join(work, `${name}.html`);
  execFileSync(vm, ["trace", "--html", file, ...traceArguments]);
  const page = await browser.newPage({ viewport: { width: 1400, height: 720 }, colorScheme });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url().startsWith("file:") || faults.push(request.url()));
  await page.goto(pathToFileURL(file).href);
  const side = (index) => page.locator("main section").nth(index);
  const shoot = (suffix) => page.screenshot({ path: path.join(work, `${name}-${suffix}.png`) });
  return { page, faults, shoot, without: side(0), withTmc: side(1) };
}

async function theHoleMovesWhileTheStackStaysFlat(browser) {
  const call = ["examples/map_tmc.dl", "--entry", "map", "@succ", "[1; 2; 3; 4]"];
  const { page, faults, shoot, without, withTmc } = await open(browser, "map", call, "light");
  const position = () => page.locator("#position").textContent();
  const total = Number((await position()).split(" of ")[1]);

  const depths = [[], []];
  const holders = new Set();
  for (let event = 1; event <= total; event++) {
    assert.equal(await position(), `event ${event} of ${total}`);
    depths[0].push(await without.locator(".frames li").count());
    depths[1].push(await withTmc.locator(".frames li").count());
    assert.equal(await without.locator(".hole").count(), 0);
    for (const name of await withTmc.locator(".block:has(.hole) .name").allTextContents()) holders.add(name);
    if (event === 13) await shoot("middle");
    await page.keyboard.press("ArrowRight");
  }
  assert.deepEqual(depths.map((side) => Math.max(...side)), [5, 3]);
  assert.equal(holders.size, 4);
  for (const side of [without, withTmc]) assert.equal(await side.locator(".ending").textContent(), "result: [2; 3; 4; 5]");
  await shoot("end");

  await page.click("#first");
  await page.click("#forward");
  assert.equal(await withTmc.locator("mark").textContent(), "f x");
  await page.locator("#slider").fill("9");
  await page.keyboard.press("ArrowLeft");
  await page.click("#back");
  assert.equal(await position(), `event 8 of ${total}`);
  await page.click("#last");
  assert.equal(await position(), `event ${total} of ${total}`);
  assert.deepEqual(faults, []);
}

async function aTreeIsDrawnOnADarkPage(browser) {
  const { page, faults, shoot, withTmc } = await open(browser, "tree", ["examples/tree_map.dl"], "dark");
  await page.keyboard.press("End");
  assert.equal(await withTmc.locator(".block").count(), 10);
  await shoot("end");
  assert.deepEqual(faults, []);
}

async function sourceAndNamesStayText(browser) {
  const markup = "<img src=x onerror=oops()>";
  const source = path.join(work, `${markup}.dl`);
  fs.writeFileSync(source, `main |-> fun () -> [1] (* </script>${markup} <!-- *)`);
  const { page, faults, withTmc } = await open(browser, "markup", [source], "light");
  await page.keyboard.press("ArrowRight");
  assert.ok((await page.locator("h1").textContent()).includes(markup));
  assert.ok((await withTmc.locator(".source").textContent()).includes(`</script>${markup}`));
  assert.equal(await page.locator("img").count(), 0);
  assert.deepEqual(faults, []);
}

(async () => {
  const browser = await chromium.launch({ executablePath: process.env.CHROMIUM, args: ["--disable-quic"] });
  try {
    for (const test of [theHoleMovesWhileTheStackStaysFlat, aTreeIsDrawnOnADarkPage, sourceAndNamesStayText]) {
      await test(browser);
      console.log(`ok ${test.name}`);
    }
  } finally {
    await browser.close();
  }
})();
