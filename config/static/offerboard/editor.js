// Small additions to the offer form. The form works without them.

document.addEventListener("prose-editor:ready", ({ detail: { editor, textarea } }) => {
  editor.view.dom.setAttribute("aria-label", textarea.labels[0].textContent);
  editor.view.dom.setAttribute("aria-multiline", "true");

  // The editor spells HTML its own way. Text that was typed and then undone must still count as unchanged.
  const opened = { value: textarea.value, html: editor.getHTML() };
  editor.on("update", () => {
    if (editor.getHTML() === opened.html) textarea.value = opened.value;
  });
});
