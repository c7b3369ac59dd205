import type { CategorizationStatus, CategorizerStats } from '../../../common/category';
import type { CategoryState } from './category_state';
import { SkeletonIndex } from './skeleton_index';

/** Fewer documents say too little for a warning. */
const MIN_DOCUMENTS_FOR_STATUS = 100;
const FREQUENT_SHARE = 0.01;
const MAX_RARE_SHARE = 0.9;
const MAX_CATEGORIES_PER_DOCUMENT = 0.5;

/** The categories of one value of the partition field, or of all messages if there is no such field. */
export class Partition {
  readonly index = new SkeletonIndex<CategoryState>();
  /** The categories of format 1. It never grows, and is asked first, so their messages keep their ids. */
  inherited?: SkeletonIndex<CategoryState>;
  documents = 0;
  failures = 0;
  stopped = false;
  private readonly categories: CategoryState[] = [];
  private rare = 0;
  private mostMatches = 0;

  constructor(readonly value: string) {}

  add(category: CategoryState, isInherited: boolean = false): void {
    this.categories.push(category);
    const index = isInherited ? (this.inherited ??= new SkeletonIndex()) : this.index;
    index.add(category.skeleton, category);
    this.tally(category);
  }

  count(category: CategoryState, count: number): void {
    if (category.matches === 1) this.rare--;
    category.matches += count;
    this.documents += count;
    this.tally(category);
  }

  get status(): CategorizationStatus {
    const total = this.categories.length;
    const poor =
      total === 1 ||
      this.rare > MAX_RARE_SHARE * total ||
      total > MAX_CATEGORIES_PER_DOCUMENT * this.documents ||
      this.mostMatches <= FREQUENT_SHARE * this.documents;
    return poor && this.documents >= MIN_DOCUMENTS_FOR_STATUS ? 'warn' : 'ok';
  }

  stats(): CategorizerStats {
    return {
      categorization_status: this.status,
      categorized_doc_count: this.documents,
      total_category_count: this.categories.length,
      frequent_category_count: this.categories.filter(
        ({ matches }) => matches > FREQUENT_SHARE * this.documents,
      ).length,
      rare_category_count: this.rare,
      dead_category_count: 0,
      failed_category_count: this.failures,
    };
  }

  private tally({ matches }: CategoryState): void {
    if (matches === 1) this.rare++;
    this.mostMatches = Math.max(this.mostMatches, matches);
  }
}
