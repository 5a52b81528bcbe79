import { Column, Entity, PrimaryColumn } from 'typeorm';
import { SERIAL } from '../../platform/database/columns.js';
import type { TrailAction, TrailDetails, TrailEntry } from './trail-entry.interface.js';

/** The databases use the index of these entries only for a condition in just these words. */
export const IS_BY_A_PERSON = "via <> 'receiver'";

@Entity('oneaccess_trail')
export class TrailEntity implements TrailEntry {
  @PrimaryColumn(SERIAL)
  id!: number;

  @Column('text')
  at!: string;

  @Column('text')
  actor!: string;

  /** The user to whom the operator was tied. By this an erasure tells them from a namesake. */
  @Column('text', { name: 'actor_user_id', nullable: true })
  actorUserId!: string | null;

  @Column('text')
  via!: TrailEntry['via'];

  @Column('text')
  action!: TrailAction;

  @Column('text', { nullable: true })
  handler!: string | null;

  @Column('text', { name: 'user_id', nullable: true })
  userId!: string | null;

  @Column('simple-json')
  details!: TrailDetails;

  @Column('text')
  outcome!: TrailEntry['outcome'];
}
