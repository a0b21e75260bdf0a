import { useEffect, useRef, type ReactNode } from 'react';
import { mountEditor } from './mount';
import { registerProviders } from './providers';
import { registerSyntax } from './syntax';

registerSyntax();
registerProviders();

export default function Editor(): ReactNode {
  const element = useRef<HTMLDivElement>(null);
  useEffect(() => mountEditor(element.current!), []);
  return <div ref={element} className="monaco-host" />;
}
