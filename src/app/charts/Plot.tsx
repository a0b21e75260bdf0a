import type { PlotlyHTMLElement } from 'plotly.js';
import { useEffect, useRef, useState, type ReactNode } from 'react';
import { CONFIG, loadPlotly, scheduleDrawing, sized, type Figure, type Plotly } from './plotting';

interface Props {
  label: string;
  /** Called only when the chart is in view and its turn has come. A new function means a new figure. */
  figure(): Figure;
  /** Keeps what is drawn, for now. */
  held?: boolean;
  /** Must not change. */
  onZoom?(range: [number, number]): void;
  /** Given the `customdata` of a point that is clicked. */
  onPick?(datum: number): void;
}

/** A Plotly chart that fills its box. */
export function Plot({ label, figure, held, onZoom, onPick }: Props): ReactNode {
  const box = useRef<HTMLDivElement>(null);
  const [plotly, setPlotly] = useState<Plotly | Error>();
  const [size, setSize] = useState({ width: 0, height: 0 });
  const [inView, setInView] = useState(false);

  useEffect(() => {
    const element = box.current!;
    const loading = loadPlotly();
    loading.then(
      (loaded) => setPlotly(() => loaded),
      (cause: unknown) => setPlotly(new Error('Plotly did not load', { cause })),
    );
    const observers = [
      new ResizeObserver(([{ contentRect }]) =>
        setSize({ width: contentRect.width, height: contentRect.height }),
      ),
      new IntersectionObserver((entries) => setInView(entries.at(-1)!.isIntersecting)),
    ];
    for (const observer of observers) observer.observe(element);
    const target = element.firstElementChild as HTMLElement;
    return (): void => {
      for (const observer of observers) observer.disconnect();
      scheduleDrawing(box, undefined);
      loading.then(
        ({ purge }) => purge(target),
        () => {},
      );
    };
  }, []);

  useEffect(() => {
    if (!plotly || plotly instanceof Error || !inView || held || size.width * size.height === 0) return;
    const target = box.current!.firstElementChild as PlotlyHTMLElement;
    target.ariaBusy = 'true';
    scheduleDrawing(box, () => {
      target.ariaBusy = null;
      const { data, layout } = figure();
      void plotly.react(target, data, sized(layout, size), CONFIG);
      target.removeAllListeners('plotly_relayout');
      target.on('plotly_relayout', ({ 'xaxis.range[0]': from, 'xaxis.range[1]': to }) => {
        if (from !== undefined && to !== undefined) onZoom?.([from, to]);
      });
      target.removeAllListeners('plotly_click');
      target.on('plotly_click', ({ points }) => onPick?.(points[0].customdata as number));
    });
  }, [plotly, inView, size, figure, held, onZoom, onPick]);

  if (plotly instanceof Error) throw plotly;
  return (
    <div ref={box} className="plot" role="img" aria-label={label}>
      <div />
    </div>
  );
}
