// A slider shows one frame of each of its panels. Without scripts, the frames through the peak stay.
for (const slider of document.querySelectorAll("figure input")) {
    const panels = slider.closest("figure").querySelectorAll(".panel");
    slider.addEventListener("input", () => {
        for (const panel of slider.dataset.panels.split(" ")) {
            panels[panel].querySelectorAll(".frame").forEach((frame, step) =>
                frame.setAttribute("display", step === slider.valueAsNumber ? "inline" : "none"));
        }
        slider.nextElementSibling.value = `${slider.dataset.steps.split(" ")[slider.value]} mm`;
    });
}
