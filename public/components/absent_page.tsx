import React, { type ReactElement } from 'react';
import type { Reply } from '../app/api';
import { LinkButton } from './link';
import { Card, Page } from './page';
import { Empty, Loaded } from './states';

interface Props<T> {
  title: string;
  /** The list that it belongs to. */
  parent: { title: string; path: string };
  reply: Reply<T>;
  isGone: boolean;
}

/** The page of something that is still loading, has failed to load, or is gone. */
export function AbsentPage<T>({ title, parent, reply, isGone }: Props<T>): ReactElement {
  const noun = title.toLowerCase();
  return (
    <Page title={title} parent={parent}>
      {isGone ? (
        <Card>
          <Empty icon="search" title={`There is no such ${noun}`}>
            It may have been deleted.
            <LinkButton to={parent.path}>Go to {noun}s</LinkButton>
          </Empty>
        </Card>
      ) : (
        <Loaded reply={reply} what={`the ${noun}`} height={240}>
          {() => null}
        </Loaded>
      )}
    </Page>
  );
}
