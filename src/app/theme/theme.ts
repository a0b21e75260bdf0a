import { create } from 'zustand';
import { PALETTES, type Palette, type ThemeName } from './palette';

const STORAGE_KEY = 'brachis.theme';
const systemIsDark = matchMedia('(prefers-color-scheme: dark)');

export const useTheme = create<{ name: ThemeName }>(() => ({ name: 'light' }));

export function usePalette(): Palette {
  return PALETTES[useTheme((theme) => theme.name)];
}

function systemTheme(): ThemeName {
  return systemIsDark.matches ? 'dark' : 'light';
}

function chosenTheme(): ThemeName | undefined {
  try {
    const stored = localStorage.getItem(STORAGE_KEY);
    return stored === 'light' || stored === 'dark' ? stored : undefined;
  } catch {
    return undefined;
  }
}

function apply(name: ThemeName): void {
  const { style } = document.documentElement;
  style.colorScheme = name;
  for (const [key, colour] of Object.entries(PALETTES[name])) {
    if (typeof colour === 'string') style.setProperty(`--${key}`, colour);
  }
  useTheme.setState({ name });
}

export function followSystemTheme(): void {
  const update = (): void => apply(chosenTheme() ?? systemTheme());
  systemIsDark.addEventListener('change', update);
  update();
}

/** Choosing the system's own theme goes back to following the system. */
export function toggleTheme(): void {
  const name = useTheme.getState().name === 'dark' ? 'light' : 'dark';
  apply(name);
  try {
    if (name === systemTheme()) localStorage.removeItem(STORAGE_KEY);
    else localStorage.setItem(STORAGE_KEY, name);
  } catch {
    // Without storage the choice lasts as long as the page.
  }
}
