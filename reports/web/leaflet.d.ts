// The part of Leaflet that the pages use. Debian has no package of its types.
declare namespace L {
  /** y, then x */
  type Place = [number, number];

  interface PathOptions {
    color?: string | null;
    fillColor?: string | null;
    dashArray?: number[];
    lineCap?: string;
    fillRule?: string;
    weight?: number;
    radius?: number;
    opacity?: number;
    fillOpacity?: number;
    smoothFactor?: number;
    fill?: boolean;
    stroke?: boolean;
    interactive?: boolean;
    renderer?: Renderer;
  }
  interface Renderer {
    options: object;
  }
  interface Layer {
    addTo(map: Map): this;
    remove(): this;
  }
  interface Path extends Layer {
    setStyle(style: PathOptions): this;
    bringToFront(): this;
    on(event: string, listener: () => void): this;
  }
  interface Bounds {
    pad(share: number): Bounds;
    contains(place: Place): boolean;
  }
  interface Marker extends Layer {
    on(event: string, listener: () => void): this;
  }
  interface Map {
    scrollWheelZoom: {enable(): void; disable(): void};
    createPane(name: string): HTMLElement;
    fitBounds(corners: Place[], options: {padding: number[]; animate: boolean}): this;
    setView(centre: Place, zoom: number, options: {animate: boolean}): this;
    setZoom(zoom: number, options: {animate: boolean}): this;
    setMinZoom(zoom: number): this;
    invalidateSize(): this;
    getZoom(): number;
    getBounds(): Bounds;
    on(event: string, listener: () => void): this;
  }

  const CRS: {Simple: object};
  function map(container: HTMLElement, options: object): Map;
  function canvas(options: {pane?: string; tolerance?: number}): Renderer;
  function control(options: {position: string}): Layer;
  function circleMarker(place: Place, options: PathOptions): Path;
  function divIcon(options: {html: HTMLElement; className: string; iconSize: number[]}): object;
  function marker(place: Place, options: {icon: object; title: string; keyboard: boolean}): Marker;
  function rectangle(corners: Place[], options: PathOptions): Path;
  function polyline(places: Place[] | Place[][], options: PathOptions): Path;
  function polygon(places: Place[] | Place[][], options: PathOptions): Path;
}
