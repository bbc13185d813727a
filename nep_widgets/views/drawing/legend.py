"""A chart's legend and caption, in HTML."""

from html import escape

from ...base.wording import number
from ...charts.parts import Chart
from .looks import MAP_COLOURS, OPACITIES, STROKES, colour


def legend_html(chart: Chart) -> str:
    keys = []
    for series in chart.series:
        if series.label and chart.legend:
            stroke, tint = STROKES[series.style], colour(series.tone)
            width = 9 if series.style in OPACITIES else stroke.width
            sample = f'<i style="border-top:{width}px {stroke.line} {tint}"></i>'
            if stroke.marker:
                sample = f'<b style="color:{tint}">{"●" if stroke.marker == "circle" else "◆"}</b> '
            keys.append(f"<span>{sample}{escape(series.label)}</span>")
    if chart.picture:
        label, low, high, _ = chart.picture.colours
        ends = [number(low), number(high)]
        if ends[0] == ends[1]:
            ends = [f"{low:.7g}", f"{high:.7g}"]
        shown = chart.picture.values
        ends = ["≤" * bool(shown.min() < low) + ends[0], "≥" * bool(shown.max() > high) + ends[1]]
        ramp = f'<u style="background:linear-gradient(90deg,{",".join(MAP_COLOURS)})"></u>'
        keys.append(f"<span>{escape(label)}</span><span>{ends[0]}{ramp}{ends[1]}</span>")
    caption = f'<div class="nep-caption">{escape(chart.caption)}</div>' if chart.caption else ""
    return f'<div class="nep-legend">{"".join(keys)}</div>{caption}'
