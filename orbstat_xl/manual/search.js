// Shows only the functions whose row has every word that is typed in the search box.
const box = document.getElementById("search");

function showMatches() {
  const words = box.value.toLowerCase().split(/\s+/).filter(Boolean);
  let anyMatch = false;
  for (const group of document.querySelectorAll("#functions tbody")) {
    const [heading, ...rows] = group.rows;
    for (const row of rows) {
      const text = `${heading.textContent} ${row.textContent}`.toLowerCase();
      row.hidden = !words.every((word) => text.includes(word));
    }
    heading.hidden = rows.every((row) => row.hidden);
    anyMatch ||= !heading.hidden;
  }
  document.getElementById("no-match").hidden = anyMatch;
}

box.addEventListener("input", showMatches);
showMatches();
